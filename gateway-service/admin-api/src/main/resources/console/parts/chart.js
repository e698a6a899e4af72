// A line chart over time. Its legend shows the newest values, or those under the pointer or the arrow keys.
import { fill, h, svg } from '../core/dom.js';
import { clock } from '../core/format.js';

const SIZE = 1000;
const LEAST_SPAN_MS = 60_000;

/**
 * Samples have a time, `at`; a series is [name, field]. A missing value leaves a gap. `least` keeps an idle chart's axis
 * sensible, and `binary` makes the axis round in bytes.
 */
export function chart({ title, samples, series, format, least = 1, binary = false, ifEmpty = 'Nothing yet' }) {
  const values = samples.flatMap((sample) => series.map(([, field]) => sample[field] ?? 0));
  const top = roundUp(Math.max(least, ...values), binary);
  const end = samples.length ? Date.parse(samples.at(-1).at) : Date.now();
  const span = Math.max(LEAST_SPAN_MS, samples.length && end - Date.parse(samples[0].at));
  const x = (sample) => SIZE * (1 - (end - Date.parse(sample.at)) / span);
  const y = (value) => SIZE * (1 - value / top);

  const legend = h('div.legend');
  const cursor = svg('path.cursor');
  let picked = null;
  function pick(index) {
    picked = index == null || !samples.length ? null : Math.max(0, Math.min(samples.length - 1, index));
    const shown = (field) => (picked == null ? samples.findLast((sample) => sample[field] != null) : samples[picked])?.[field];
    cursor.setAttribute('d', picked == null ? '' : `M${x(samples[picked])} 0V${SIZE}`);
    fill(legend,
      picked != null && h('span', clock(samples[picked].at)),
      series.map(([name, field], n) => h(`span.key.series-${n}`, name, h('b', format(shown(field))))));
  }
  function onpointermove(event) {
    const box = plot.getBoundingClientRect();
    const distances = samples.map((sample) => Math.abs(x(sample) - (SIZE * (event.clientX - box.left)) / box.width));
    pick(distances.indexOf(Math.min(...distances)));
  }
  function onkeydown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) pick((picked ?? samples.length) + step);
  }

  const lines = series.map(([, field], n) => svg(`g.series-${n}`, runsOf(samples, field).map((run) => {
    const points = run.map((sample) => `${x(sample).toFixed(1)} ${y(sample[field]).toFixed(1)}`).join('L');
    return run.length === 1
      ? svg('path.dot', { d: `M${points}h0` })
      : [svg('path.area', { d: `M${points}V${SIZE}H${x(run[0])}z` }), svg('path.line', { d: `M${points}` })];
  })));
  const plot = h('div.plot',
    { tabindex: 0, role: 'img', 'aria-label': `${title} over time`, onpointermove, onkeydown, onpointerleave: () => pick(), onblur: () => pick() },
    svg('svg', { viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: 'none' },
      svg('path.grid', { d: `M0 0H${SIZE}M0 ${SIZE / 2}H${SIZE}M0 ${SIZE}H${SIZE}` }), lines.reverse(), cursor),
    !values.some(Boolean) && h('p', ifEmpty));
  pick();
  return h('figure.card.chart',
    h('figcaption', h('h2', title), legend),
    h('div.y-axis', [top, top / 2, 0].map((value) => h('span', format(value)))),
    plot,
    h('div.x-axis', h('span', clock(end - span)), h('span', clock(end))));
}

function runsOf(samples, field) {
  const runs = [[]];
  for (const sample of samples) {
    if (sample[field] == null) runs.push([]);
    else runs.at(-1).push(sample);
  }
  return runs.filter((run) => run.length);
}

function roundUp(value, binary) {
  if (binary) return 2 ** Math.ceil(Math.log2(value));
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 4, 6, 10].map((step) => step * power).find((round) => round >= value);
}
