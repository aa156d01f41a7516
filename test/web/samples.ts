import type { Sample } from './site.js'

const product = (id: string, name: string, brand: string, colour: string, price: number, released: string) => ({
  id,
  name,
  brand,
  colour,
  price,
  released,
  about: `A well made ${name.toLowerCase()} that will last for years and years.`,
  url: `https://shop.example/${id}`,
})

/** Five products that start with "wi", and 24 lamps, each of its own brand and the dearer the later. */
export const SHOP: Sample = {
  settings: { search: { name: 3, about: 1 }, facets: ['brand', 'colour'] },
  documents: [
    product('a', 'Wireless mouse', 'Corvo', 'black', 25, '2021-03-01'),
    product('b', 'Wireless keyboard', 'Corvo', 'white', 60, '2022-06-15'),
    product('c', 'Wireless speaker', 'Fjell', 'black', 120, '2023-01-10'),
    product('d', 'Winter jacket', 'Fjell', 'green', 200, '2023-11-20'),
    product('e', 'Wine cooler', 'Isola', 'black', 340, '2024-05-05'),
    product('f', '東京 guide', 'Zephyr', 'white', 12, '2020-01-01'),
    ...Array.from({ length: 24 }, (_, at) =>
      product(`lamp-${at + 1}`, `Lamp ${at + 1}`, `Maker ${at + 1}`, 'white', 1001 + at, '2019-01-01'),
    ),
  ],
}

export const MARKUP = {
  id: '"><img src=x onerror="window.ran=true">',
  title: '<img src=x onerror="window.ran=true"> trap <b>bold</b>',
  body: 'A trap: </script><script>window.ran=true</script> &amp; <mark>more</mark> text',
  field: '<i onclick="x">kind, "of" \\thing',
  value: '<img src=y> "quoted", \\ ] OR x EXISTS',
}

export const HOSTILE: Sample = {
  settings: { search: { title: 3, body: 1 }, facets: [MARKUP.field, 'constructor'] },
  documents: [
    {
      id: MARKUP.id,
      title: MARKUP.title,
      body: MARKUP.body,
      [MARKUP.field]: MARKUP.value,
      url: 'javascript:window.ran=true',
    },
    { id: 'plain', title: 'Plain', [MARKUP.field]: 'other', constructor: 'built' },
    { id: '<img src=z>untitled', '<img src=n>': 5 },
  ],
}
