// Forms, confirmations and secrets, in the browser's own modal dialog, which keeps the focus and closes on Escape.
import { fill, h } from '../core/dom.js';
import { copyable, notice } from './widgets.js';

/** Stays open until submit(values) succeeds, and shows why if it does not. */
export function ask({ title, about, fields, confirm, danger, submit }) {
  const trouble = h('div');
  const button = h(`button.${danger ? 'destroy' : 'primary'}`, confirm);
  const form = h('form', { onsubmit },
    about && h('p.muted', about), fields, trouble,
    h('div.actions', h('button', { type: 'button', onclick: () => dialog.close() }, 'Cancel'), button));
  const dialog = open(title, form);

  async function onsubmit(event) {
    event.preventDefault();
    button.disabled = true;
    try {
      await submit(Object.fromEntries(new FormData(form)));
      dialog.close();
    } catch (error) {
      fill(trouble, notice('bad', 'That did not work', error.message));
      button.disabled = false;
      button.focus();
    }
  }
}

/** Shows values, by name, that the operator should copy now. */
export function reveal(title, about, named) {
  open(title, h('form', { method: 'dialog' },
    h('p.muted', about),
    Object.entries(named).map(([label, value]) => copyable(label, value)),
    h('div.actions', h('button.primary', 'Done'))));
}

export function field(label, name, { hint, ...attributes } = {}) {
  const input = h('input', { name, autocomplete: 'off', autocapitalize: 'none', spellcheck: 'false', ...attributes });
  return h('label.field', h('span', label), input, hint && h('small', hint));
}

/** Options are [value, text]. */
export function choice(label, name, options, chosen) {
  const option = ([value, text]) => h('option', { value, selected: value === chosen }, text);
  return h('label.field', h('span', label), h('select', { name, required: true }, options.map(option)));
}

function open(title, content) {
  const dialog = h('dialog', { 'aria-label': title, onclose: () => dialog.remove() }, h('h2', title), content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
