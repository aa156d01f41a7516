import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import type { Page } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { describeInBrowser, newPage } from '../support/browser.js'
import { hostsAt, MARKUP, SEARCH_KEY, useShop } from './shop.js'

const shop = useShop()
const PATIENCE = { timeout: 20_000 }
const TRAP = `Trap ${MARKUP}`

const shown = (page: Page, selector: string) => expect.poll(() => page.locator(selector).allTextContents(), PATIENCE)
const names = (page: Page) => shown(page, '#hits h2')

async function expectNothingRan(page: Page): Promise<void> {
  expect(await page.locator('body img, body script').count()).toBe(0)
  expect(await page.evaluate('window.ran')).toBeUndefined()
}

describeInBrowser("Algolia's libraries", () => {
  let site: Server

  // On a port of its own, so that every search crosses origins.
  beforeAll(async () => {
    const entry = fileURLToPath(new URL('storefront.js', import.meta.url))
    const { outputFiles } = await build({ entryPoints: [entry], bundle: true, write: false, minify: true })
    site = createServer((request, response) => {
      const isScript = request.url === '/storefront.js'
      response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`)
      response.end(isScript ? outputFiles[0].text : '<!doctype html><script src="/storefront.js"></script>')
    })
    await once(site.listen(0, '127.0.0.1'), 'listening')
  })
  afterAll(() => void site.close())

  async function visit(start: 'startInstantSearch' | 'startAutocomplete', options: object = {}): Promise<Page> {
    const page = await newPage()
    await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}/`)
    await page.evaluate(`${start}(${JSON.stringify({ key: SEARCH_KEY, hosts: hostsAt(shop.url()), ...options })})`)
    return page
  }

  test('searchBox, hits, stats, sortBy and pagination show the right products', async () => {
    const page = await visit('startInstantSearch')
    await shown(page, '#stats').toEqual([expect.stringMatching(/^7 results/)])
    await page.selectOption('#sort select', { label: 'Dearest' })
    await names(page).toEqual(['Oak desk', 'Floor lamp', 'Laptop stand'])
    await page.locator('#query input').pressSequentially('la')
    await shown(page, '#stats').toEqual([expect.stringMatching(/^5 results/)])
    await names(page).toEqual(['Floor lamp', 'Laptop stand', 'Desk lamp'])
    await shown(page, '#hits h2 mark').toEqual(['la', 'La', 'la'])
    await shown(page, '.ais-Pagination-item--page').toEqual(['1', '2'])
    await page.getByLabel('Page 2', { exact: true }).click()
    await names(page).toEqual(['Lava lamp', 'Laptop sleeve'])
  })

  test('a refinementList is searched, and keeps the counts of the other values when refined', async () => {
    const page = await visit('startInstantSearch')
    const brands = () => shown(page, '#brands label')
    await page.selectOption('#sort select', { label: 'Cheapest' })
    await names(page).toEqual([TRAP, 'Laptop sleeve', 'Lava lamp'])
    await page.fill('#brands input[type=search]', 'nor')
    await brands().toEqual(['Nordholz2', 'Nord, Süd: "Co"1'])
    await shown(page, '#brands mark').toEqual(['Nor', 'Nor'])
    await page.locator('#brands label', { hasText: 'Süd' }).click()
    await names(page).toEqual(['Lava lamp'])
    await page.locator('#brands label', { hasText: '-Minus' }).click()
    await names(page).toEqual(['Lava lamp', 'Laptop stand'])
    await brands().toEqual(['-Minus1', 'Nord, Süd: "Co"1', 'Lumen2', 'Nordholz2', `${TRAP}1`])
  })

  test('hierarchicalMenu, rangeInput and toggleRefinement narrow the products together', async () => {
    const page = await visit('startInstantSearch')
    const bounds = () =>
      expect.poll(() => page.$$eval('#price input', (inputs) => inputs.map((input) => input.placeholder)), PATIENCE)
    await page.selectOption('#sort select', { label: 'Cheapest' })
    await bounds().toEqual(['5', '240'])
    for (const category of ['Home', 'Lighting', 'Desk'])
      await page.locator('#categories a', { hasText: category }).click()
    await names(page).toEqual(['Lava lamp', 'Desk lamp'])
    const tree = ['Home4', 'Furniture1', 'Lighting3', 'Desk2', 'Floor1', 'Office2']
    await shown(page, '#categories a').toEqual([...tree, expect.stringContaining('Trap')])
    await page.locator('#categories a', { hasText: 'Desk' }).click()
    await bounds().toEqual(['25', '80'])
    await page.fill('.ais-RangeInput-input--min', '28')
    await page.click('#price button')
    await names(page).toEqual(['Desk lamp', 'Floor lamp'])
    await bounds().toEqual(['25', '80'])
    await page.click('#sale input')
    await names(page).toEqual(['Desk lamp'])
  })

  test.each([true, false])('InstantSearch shows markup as text, with escapeHTML %s', async (escapeHTML) => {
    const page = await visit('startInstantSearch', { escapeHTML })
    await page.fill('#query input', 'trap')
    await shown(page, '#hits li > div').toEqual([TRAP])
    await shown(page, `#hits li > div > ${escapeHTML ? 'mark' : 'em'}`).toEqual(['Trap'])
    // The components look for <mark>, which only the escaping widget puts in.
    if (escapeHTML) await shown(page, '#hits h2, #hits p').toEqual([TRAP, TRAP])
    await page.fill('#brands input[type=search]', 'scr')
    await shown(page, '#brands mark').toEqual(['scr', 'scr'])
    await shown(page, '#brands label').toEqual([`${TRAP}1`])
    await expectNothingRan(page)
  })

  test('Autocomplete offers completions and products, and shows markup as text', async () => {
    const page = await visit('startAutocomplete')
    const suggestions = '[data-autocomplete-source-id=querySuggestionsPlugin] li'
    const products = '[data-autocomplete-source-id=products] li'
    const input = page.locator('.aa-Input')
    await input.pressSequentially('laptop s')
    await shown(page, suggestions).toEqual(['laptop sleeve', 'laptop stand'])
    await shown(page, `${suggestions} mark`).toEqual(['leeve', 'tand'])
    await shown(page, products).toEqual(['Laptop sleeve', 'Laptop stand'])
    await page.locator(suggestions, { hasText: 'stand' }).locator('.aa-ItemContentTitle').click()
    await expect.poll(() => input.inputValue(), PATIENCE).toBe('laptop stand')
    await input.fill('<script>wind')
    await shown(page, suggestions).toContain('<script>window')
    await shown(page, products).toEqual([TRAP])
    await expectNothingRan(page)
  })
})
