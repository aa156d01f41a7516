// A shop's page, written as it would be for Algolia. Only `hosts` differs.
import { autocomplete, getAlgoliaResults } from '@algolia/autocomplete-js'
import { createQuerySuggestionsPlugin } from '@algolia/autocomplete-plugin-query-suggestions'
import { liteClient } from 'algoliasearch/lite'
import instantsearch from 'instantsearch.js/es/index.js'
import * as widgets from 'instantsearch.js/es/widgets/index.js'

const clientFor = ({ key, hosts }) =>
  liteClient('halfword', key, { hosts, timeouts: { connect: 30_000, read: 30_000, write: 30_000 } })

function box(id) {
  return document.body.appendChild(Object.assign(document.createElement('div'), { id }))
}

window.startInstantSearch = ({ escapeHTML = true, ...server }) => {
  const item = (hit, { html, components }) =>
    html`<h2>${components.Highlight({ hit, attribute: 'name' })}</h2>
      <p>${components.Snippet({ hit, attribute: 'name' })}</p>
      <div dangerouslySetInnerHTML=${{ __html: hit._highlightResult.name.value }} />`
  const orders = [
    { label: 'Best', value: 'shop' },
    { label: 'Cheapest', value: 'shop:sort:price:asc' },
    { label: 'Dearest', value: 'shop:sort:price:desc' },
  ]
  const levels = ['categories.lvl0', 'categories.lvl1', 'categories.lvl2']
  // Without the flag, InstantSearch gives a refined root category the count of its refined child.
  instantsearch({ indexName: 'shop', searchClient: clientFor(server), future: { persistHierarchicalRootCount: true } })
    .addWidgets([
      widgets.configure({ hitsPerPage: 3, attributesToSnippet: ['name:20'] }),
      widgets.searchBox({ container: box('query') }),
      widgets.stats({ container: box('stats') }),
      widgets.sortBy({ container: box('sort'), items: orders }),
      widgets.refinementList({ container: box('brands'), attribute: 'brand', searchable: true }),
      widgets.hierarchicalMenu({ container: box('categories'), attributes: levels }),
      widgets.rangeInput({ container: box('price'), attribute: 'price' }),
      widgets.toggleRefinement({ container: box('sale'), attribute: 'sale' }),
      widgets.hits({ container: box('hits'), escapeHTML, templates: { item } }),
      widgets.pagination({ container: box('pages') }),
    ])
    .start()
}

window.startAutocomplete = (server) => {
  const searchClient = clientFor(server)
  autocomplete({
    container: box('autocomplete'),
    detachedMediaQuery: 'none',
    plugins: [createQuerySuggestionsPlugin({ searchClient, indexName: 'shop:suggestions' })],
    getSources: ({ query }) => [
      {
        sourceId: 'products',
        getItems: () =>
          getAlgoliaResults({ searchClient, queries: [{ indexName: 'shop:sort:price', params: { query } }] }),
        templates: { item: ({ item, components }) => components.Highlight({ hit: item, attribute: 'name' }) },
      },
    ],
  })
}
