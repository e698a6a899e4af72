import { h } from '../core/dom.js';
import { bytes, millis, moment, money } from '../core/format.js';
import { link } from '../core/links.js';
import { pagedTable } from '../parts/table.js';
import { badge, card, empty, page } from '../parts/widgets.js';

const UNITS = { size: bytes, max_bytes: bytes, limit: money };

export function changesPage({ actor }) {
  const columns = [
    ['What', (change) => [h('b', change.action), h('small.below', subject(change))]],
    ['Who', (change) => h('a', { href: link('changes', { actor: change.actor }) }, change.actor)],
    ['From', (change) => change.address],
    ['Outcome', outcome],
    ['When', (change) => h('time', { datetime: change.at, title: change.at }, moment(change.at)), 'number'],
  ];
  return page({
    title: actor ? `Changes by ${actor}` : 'Changes',
    trail: actor && [['Changes', link('changes')]],
    about: 'All that was done through the admin API or this console, newest first. S3 clients’ requests are not here.',
  }, card({}, pagedTable({ path: '/changes', query: { actor }, columns, ifEmpty: empty('No changes yet', 'The first will appear here, with who made it.') })));
}

/** The user, bucket or token that the path names, then the key, then what the route noted. */
function subject({ path, detail }) {
  const [route, query] = path.split('?');
  const [, , name, kind, item] = route.split('/').map((segment) => new URLSearchParams(`v=${segment}`).get('v'));
  const key = new URLSearchParams(query).get('key') ?? (kind === 'keys' && item);
  const notes = Object.entries(detail).flatMap(([field, value]) => (typeof value === 'object' ? Object.entries(value) : [[field, value]]));
  return [key ? `${name}/${key}` : name, ...notes.filter(([, value]) => value != null && value !== false).map(note)].join(' · ');
}

function note([field, value]) {
  if (field === 'seconds') return `for ${millis(value * 1000)}`;
  const name = field.replaceAll('_', ' ');
  return value === true ? name : `${name}: ${UNITS[field]?.(value) ?? value}`;
}

function outcome({ status }) {
  if (status == null) return badge('warn', 'Unknown');
  return status === 200 ? badge('good', 'Done') : badge('bad', `${status < 500 ? 'Refused' : 'Failed'} (${status})`);
}
