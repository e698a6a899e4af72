import { signIn } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { field } from '../parts/dialogs.js';
import { notice } from '../parts/widgets.js';

export function signInPage(onSignedIn, earlierError) {
  const trouble = h('div');
  const explain = (error) => fill(trouble, notice('bad', 'Not signed in', error.message));
  const form = h('form.card', { onsubmit },
    h('img', { src: 'console/logo.svg', alt: '' }),
    h('h1', 'Sign in to Shelby4j'),
    field('Admin token', 'token', { type: 'password', required: true, autocomplete: 'current-password' }),
    trouble,
    h('button.primary', 'Sign in'),
    h('small', 'On a local network it is ', h('code', 'SHELBY_ADMIN_TOKEN'), ' in the file ', h('code', 'env'), '. This tab forgets it when you close it.'));

  function onsubmit(event) {
    event.preventDefault();
    signIn(form.elements.token.value.trim()).then(onSignedIn, explain);
  }

  if (earlierError) explain(earlierError);
  document.body.replaceChildren(h('main.sign-in', form));
  form.elements.token.focus();
}
