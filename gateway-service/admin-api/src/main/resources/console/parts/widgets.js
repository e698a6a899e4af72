// The small pieces that pages are made of. A tone is good, warn, bad or plain.
import { session } from '../core/api.js';
import { h } from '../core/dom.js';
import { brief } from '../core/format.js';
import { icon } from './icons.js';

/** The trail is the [name, href] of each page above this one. */
export function page({ title, about, trail, actions }, ...content) {
  return h('div.page',
    h('header',
      h('div',
        trail && h('nav.trail', { 'aria-label': 'Path' }, trail.map(([name, href]) => h('a', { href }, name))),
        h('h1', title),
        about && h('p.muted', about)),
      h('div.actions', actions)),
    content);
}

export function card({ title, about, actions }, ...content) {
  return h('section.card',
    title && h('header', h('div', h('h2', title), about && h('p.muted', about)), h('div.actions', actions)),
    content);
}

/** Takes an object of names and values. */
export const facts = (named) => pairs('dl.facts', named);

export const stats = (named) => pairs('dl.stats', named);

const pairs = (tag, named) => h(tag, Object.entries(named).map(([name, value]) => h('div', h('dt', name), h('dd', value))));

export const badge = (tone, text) => h(`span.badge.${tone}`, text);

export const address = (id) => h('code', { title: id }, brief(id));

export const empty = (title, advice, action) => h('div.empty', h('strong', title), h('p.muted', advice), action);

export function notice(tone, title, text, action) {
  return h(`div.notice.${tone}`, { role: tone === 'bad' ? 'alert' : null }, icon(tone), h('div', h('strong', title), h('p', text)), action);
}

export function meter(share, label) {
  return h('progress', { max: 1, value: Math.min(1, share || 0), 'aria-label': label });
}

export const iconButton = (name, label, onclick) => h('button.quiet.square', { onclick, title: label, 'aria-label': label }, icon(name));

/** A button that changes something, and so is not shown to a read-only token. */
export const action = (label, onclick, style = '') => !session.read_only && h(`button.${style}`, { onclick }, label);

/** Text to take elsewhere. Outside HTTPS and localhost there is no clipboard API, so the button falls back to the old one. */
export function copyable(label, value) {
  const field = h('input.mono', { value, readonly: true, 'aria-label': label, onfocus: () => field.select() });
  const button = h('button', { type: 'button', 'aria-live': 'polite', onclick: copy }, 'Copy');
  async function copy() {
    field.select();
    const copied = await navigator.clipboard?.writeText(value).then(() => true, () => false);
    button.textContent = copied || document.execCommand('copy') ? 'Copied' : 'Selected';
  }
  return h('div.field', h('span', label), h('div.joined', field, button));
}
