// Regions that load their own data and keep it fresh, with their loading and error states.
import { notice } from '../parts/widgets.js';
import { fill, h } from './dom.js';
import { clock } from './format.js';

const FOCUSABLE = 'a, button, input, [tabindex]';

/** When the gateway does not answer, every region fails alike, so the page says it once. */
export const outage = h('div');

/**
 * Shows render(await load()), and again every so many seconds while it is on the page. If a later load fails, the old
 * figures stay, but marked as old. The element has a refresh() for after a change.
 */
export function live(load, render, seconds = 0) {
  const trouble = h('div');
  const content = h('div.stack', h('div.loading', { role: 'status', 'aria-label': 'Loading' }));
  const region = h('div.live', trouble, content);
  let shown, shownAt, timer;
  let latest = 0;

  region.refresh = async () => {
    const turn = ++latest;
    clearTimeout(timer);
    try {
      const data = await load();
      if (turn === latest) show(data);
    } catch (error) {
      if (turn === latest) fail(error);
    }
    if (seconds && turn === latest) timer = setTimeout(tick, seconds * 1000);
  };

  function tick() {
    if (!region.isConnected) return;
    if (document.hidden) document.addEventListener('visibilitychange', tick, { once: true });
    else region.refresh();
  }

  function show(data) {
    const text = JSON.stringify(data);
    if (text !== shown) keepingFocus(content, () => fill(content, render(data)));
    [shown, shownAt] = [text, new Date()];
    content.classList.remove('stale');
    fill(trouble);
    fill(outage);
  }

  function fail(error) {
    const title = shown ? `Not updated since ${clock(shownAt)}` : error.status === 404 ? 'Not found' : 'This could not be loaded';
    const place = error.status === 0 ? outage : trouble;
    const retry = error.status !== 404 && h('button', { onclick: place === outage ? refreshAll : region.refresh }, 'Try again');
    // An alert that is replaced is read aloud again.
    if (!place.textContent.includes(error.message)) fill(place, notice('bad', title, error.message, retry));
    if (shown) content.classList.add('stale');
    else fill(content, place === outage && h('p.muted', 'Unknown'));
  }

  region.refresh();
  return region;
}

function refreshAll() {
  document.querySelectorAll('.live').forEach((region) => region.refresh());
}

function keepingFocus(element, replace) {
  const focused = document.activeElement;
  const at = [...element.querySelectorAll(FOCUSABLE)].indexOf(focused);
  const scrolled = [...element.querySelectorAll('.table')].map((table) => table.scrollLeft);
  replace();
  element.querySelectorAll('.table').forEach((table, index) => (table.scrollLeft = scrolled[index] ?? 0));
  element.querySelectorAll(FOCUSABLE)[at]?.focus({ preventScroll: true });
}
