import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, count, percent, rounded } from '../core/format.js';
import { live } from '../core/live.js';
import { chart } from '../parts/chart.js';
import { providerMap } from '../parts/map.js';
import { verdict } from '../parts/safety.js';
import { card, meter, notice, page, stats } from '../parts/widgets.js';

const MAX_SAMPLES = 600;
const GAP_MS = 60_000;

// The gateway keeps no history of repair, so this is what the tab has seen without a long break.
const samples = [];

export function repairPage() {
  return page({ title: 'Repair', about: 'Each operator rebuilds its own lost chunks from the others, starting with the blobs nearest to loss.' },
    live(load, render, 2));
}

async function load() {
  const [repair, providers] = await Promise.all([get('/repair'), get('/providers')]);
  if (Date.now() - Date.parse(samples.at(-1)?.at) > GAP_MS) samples.length = 0;
  samples.push({ at: new Date().toISOString(), degraded: repair.degraded_blobs });
  samples.splice(0, samples.length - MAX_SAMPLES);
  return { repair, providers, at: samples.at(-1).at };
}

function render({ repair, providers }) {
  const { tone, title, text } = verdict(repair, providers);
  return [
    notice(tone, title, text, repair.degraded_blobs > 0 && progress(repair.degraded_blobs)),
    stats({
      'Blobs to repair': count(repair.degraded_blobs),
      'Slots changing hands': count(repair.moving_slots),
      Rebuilt: bytes(repair.rebuilt_bytes),
      'Fetched for that': [bytes(repair.fetched_bytes), repair.rebuilt_bytes > 0 && h('small', `${rounded(repair.fetched_bytes / repair.rebuilt_bytes)}×`)],
    }),
    card({ title: 'Providers' }, providerMap(providers)),
    chart({ title: 'Blobs to repair', samples, series: [['Now', 'degraded']], format: rounded, least: 2, ifEmpty: 'None' }),
  ];
}

/** Counts from the worst moment since all was last well. */
function progress(degraded) {
  const episode = samples.slice(samples.findLastIndex((sample) => !sample.degraded) + 1);
  const done = 1 - degraded / Math.max(...episode.map((sample) => sample.degraded));
  return h('div.gauge', meter(done, 'Repaired'), h('small', `${percent(done)} repaired`));
}
