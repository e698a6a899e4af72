// The chain's blobs, and one blob's chunks on the map of providers.
import { get, route } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, count, day, moment, plural } from '../core/format.js';
import { link } from '../core/links.js';
import { live } from '../core/live.js';
import { providerMap } from '../parts/map.js';
import { CHUNKS, NEEDED } from '../parts/safety.js';
import { pagedTable } from '../parts/table.js';
import { address, badge, card, empty, facts, notice, page } from '../parts/widgets.js';

const STATES = { registered: ['warn', 'Being written'], ready: ['good', 'Stored'], deleted: ['plain', 'Deleted'], expired: ['bad', 'Expired'] };
const TROUBLES = { unsigned: ['warn', 'Not signed for yet'], missing: ['bad', 'Lost'] };

const state = (blob) => (blob.is_open ? badge('plain', 'Open') : badge(...STATES[blob.state]));
const size = (blob) => (blob.is_open ? `Up to ${bytes(blob.size)}` : bytes(blob.size));
const owner = (blob) => (blob.is_own ? 'This gateway' : address(blob.owner));

export function blobsPage() {
  const columns = [
    ['Blob', (blob) => h('a', { href: link('blob', { id: blob.id }) }, `Blob ${blob.id}`)],
    ['Name', (blob) => h('code', blob.name), 'wide'],
    ['Owner', owner],
    ['State', state],
    ['Size', size, 'number'],
    ['Paid until', (blob) => day(blob.expires_at), 'number'],
  ];
  const ifEmpty = empty('No blobs yet', 'A gateway opens blobs ahead of time, and appends objects to them.');
  return page({ title: 'Blobs', about: 'What the network stores, newest first. Those that hold S3 objects are encrypted, under random names.' },
    card({}, pagedTable({ path: '/blobs', columns, ifEmpty })));
}

export function blobPage({ id = '' }) {
  return page({ title: `Blob ${id}`, trail: [['Blobs', link('blobs')]] },
    live(() => Promise.all([get(route`/blobs/${id}`), get('/providers')]), ([{ blob, chunks }, providers]) => [
      blob.is_open && notice('warn', 'This blob is open', 'Its owner can append to it and read it. Providers sign for it, and are audited on it, once it is closed.'),
      blob.state === 'ready' && condition(chunks),
      chunks.length > 0 && chunkMap(chunks, providers),
      card({ title: 'Record on the chain' }, facts({
        State: state(blob),
        Name: h('code', blob.name),
        Owner: owner(blob),
        Size: `${size(blob)} in ${plural(blob.chunksets, 'chunkset')}, ${blob.encoding}`,
        'Placement group': count(blob.group),
        Created: moment(blob.created_at),
        'Paid until': moment(blob.expires_at),
        Root: h('code', blob.root ?? '–'),
      })),
    ], 3));
}

function condition(chunks) {
  const held = chunks.filter((chunk) => chunk.state === 'held');
  const spare = held.length - NEEDED;
  const title = `${held.length} of ${CHUNKS} chunks are in place`;
  if (spare < 0) return notice('bad', title, `Reading it takes ${NEEDED}.`);
  const largest = Math.max(...[...Map.groupBy(held, (chunk) => chunk.failure_domain).values()].map((members) => members.length));
  const domains = largest <= spare ? 'It would outlast the loss of any one failure domain.' : 'Losing one failure domain could make it unreadable.';
  return notice(held.length === CHUNKS ? 'good' : 'warn', title, `It can lose ${spare} more. ${domains}`);
}

function chunkMap(chunks, providers) {
  const byProvider = new Map(chunks.map((chunk) => [chunk.provider, chunk]));
  const departed = chunks.filter((chunk) => !providers.some(({ id }) => id === chunk.provider));
  function describe({ id, reachable }) {
    const chunk = byProvider.get(id);
    if (!chunk) return { tone: 'idle', text: 'No chunk' };
    const [tone, text] = TROUBLES[chunk.state] ?? (chunk.slot < NEEDED ? ['good', 'Data'] : ['good.parity', 'Parity']);
    return { tone, text: chunk.state === 'missing' && !reachable ? 'Unreachable' : text, mark: chunk.slot };
  }
  return card({ title: 'Chunks by failure domain', about: 'A healthy read takes only the data chunks. Any ten rebuild the rest.' },
    providerMap(
      [...providers, ...departed.map((chunk) => ({ ...chunk, id: chunk.provider }))],
      describe,
      (members) => plural(members.filter(({ id }) => byProvider.has(id)).length, 'chunk')));
}
