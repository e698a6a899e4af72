// Providers as tiles, in a column for each failure domain.
import { h } from '../core/dom.js';
import { byName, bytes, plural } from '../core/format.js';
import { address } from './widgets.js';

/** describe(provider) gives a tile's { tone, text }, and perhaps a `mark` for its corner. */
export function providerMap(providers, describe = health, summary = (members) => plural(members.length, 'provider')) {
  const domains = [...Map.groupBy(providers, (provider) => provider.failure_domain)];
  domains.sort(([a], [b]) => byName(a, b));
  const tile = (provider) => {
    const { tone, text, mark } = describe(provider);
    return h(`li.tile.${tone}`, h('span.mark', mark), h('div', address(provider.id), h('small', text)));
  };
  return h('div.map', domains.map(([name, members]) =>
    h('section', h('h3', name, h('small', summary(members))), h('ul', members.map(tile)))));
}

export function health(provider) {
  if (!provider.reachable) return { tone: 'bad', text: 'Unreachable' };
  if (provider.state === 'ejected') return { tone: 'bad', text: 'Ejected' };
  if (provider.lost_slots) return { tone: 'warn', text: `${plural(provider.lost_slots, 'blob')} to rebuild` };
  if (provider.state === 'leaving') return { tone: 'plain', text: 'Leaving' };
  return { tone: 'good', text: `${bytes(provider.used_bytes)} stored` };
}
