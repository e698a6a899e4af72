// Tables, and lists that come from the API a page at a time.
import { list } from '../core/api.js';
import { h } from '../core/dom.js';
import { live } from '../core/live.js';

const PAGE_ITEMS = 100;

/** A column is [title, cell, class]. On a phone each row becomes a block, with the titles beside the cells. */
export function table(columns, rows, ifEmpty) {
  if (!rows.length) return ifEmpty;
  const head = ([title, , style = '']) => h(`th.${style}`, { scope: 'col' }, title || h('span.unseen', 'Actions'));
  const cells = (row) => columns.map(([title, cell, style = '']) => h(`td.${style}`, { 'data-title': title }, cell(row)));
  return h('div.table', h('table', h('thead', h('tr', columns.map(head))), h('tbody', rows.map((row) => h('tr', cells(row))))));
}

export function pagedTable({ path, query, columns, ifEmpty, seconds = 10 }) {
  let pages = 1;
  const showMore = () => {
    pages++;
    region.refresh();
  };
  const region = live(
    () => list(path, { ...query, limit: PAGE_ITEMS }, pages),
    ({ items, more }) => [table(columns, items, ifEmpty), more && h('button.more', { onclick: showMore }, 'Show more')],
    seconds);
  return region;
}
