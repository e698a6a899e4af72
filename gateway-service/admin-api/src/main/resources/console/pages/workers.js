import { get, route, send } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { clock, count, millis } from '../core/format.js';
import { live } from '../core/live.js';
import { table } from '../parts/table.js';
import { action, badge, card, notice, page } from '../parts/widgets.js';

const JOBS = {
  collect: 'Deletes blobs that no object uses',
  hold: 'Shields blobs in use from collection',
  'hold-lane': 'Keeps this replica’s own channels',
  'keep-vouchers': 'Saves readers’ vouchers',
  lifecycle: 'Applies buckets’ lifecycle rules',
  log: 'Copies the database’s changes to the network',
  'measure-log': 'Updates the metrics of the recovery log',
  'measure-network': 'Updates the metrics of providers and repair',
  'measure-upkeep': 'Updates the metrics of renewal',
  pack: 'Packs small objects into blobs',
  'pack-full': 'Writes a pack as soon as there are enough small objects to fill it',
  pay: 'Settles with providers',
  renew: 'Pays for blobs before they expire',
  reseal: 'Moves secrets to the newest master key',
  rewrite: 'Compacts blobs that are mostly deleted data',
  'sample-traffic': 'Feeds the overview’s charts',
};

export function workersPage() {
  const outcome = h('div', { role: 'status' });
  async function run({ name }) {
    fill(outcome, await send('POST', route`/workers/${name}/run`).then(
      (worker) => notice('good', `${name} has run`, `The round took ${millis(worker.last_millis)}.`),
      (error) => notice('bad', `${name} failed`, error.message)));
    region.refresh();
  }
  const columns = [
    ['Worker', (worker) => [h('b', worker.name), h(`small.below.${worker.last_failure ? 'bad' : ''}`, worker.last_failure ?? JOBS[worker.name])]],
    ['State', state],
    ['Every', (worker) => millis(worker.pause_millis), 'number'],
    ['Last round', (worker) => clock(worker.last_ended_at), 'number'],
    ['Took', (worker) => millis(worker.rounds ? worker.last_millis : null), 'number'],
    ['Failed', (worker) => `${count(worker.failures)} of ${count(worker.rounds)}`, 'number'],
    ['', (worker) => action('Run now', () => run(worker), 'small'), 'number'],
  ];
  const region = live(() => get('/workers'), (workers) => card({}, table(columns, workers)), 3);
  return page({ title: 'Workers', about: 'This gateway’s background jobs, since it started.' }, outcome, region);
}

function state(worker) {
  if (worker.last_failure) return badge('bad', 'Failing');
  if (worker.running) return badge('good', 'Running');
  return worker.rounds ? badge('good', 'Fine') : badge('plain', 'Not run yet');
}
