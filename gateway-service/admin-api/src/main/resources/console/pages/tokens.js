// Tokens for this console and the admin API, and keys for the native API.
import { route, send } from '../core/api.js';
import { h } from '../core/dom.js';
import { NANOS, moment, money, scaled } from '../core/format.js';
import { ask, choice, field, reveal } from '../parts/dialogs.js';
import { pagedTable } from '../parts/table.js';
import { action, badge, card, empty, page } from '../parts/widgets.js';

const ONCE = 'Copy it now. It is not shown again.';

export const tokensPage = () => page({ title: 'Tokens', about: 'Access keys for S3 are under Users.' }, adminTokens(), apiKeys());

const state = ({ revoked }) => (revoked ? badge('plain', 'Revoked') : badge('good', 'Active'));

function revoker(path, name, done) {
  const submit = () => send('DELETE', path).then(done);
  return action('Revoke', () => ask({ title: `Revoke ${name}?`, about: 'It stops working at once, for good.', confirm: 'Revoke', danger: true, submit }), 'small.danger');
}

function adminTokens() {
  const tokens = pagedTable({
    path: '/tokens',
    columns: [
      ['Name', (token) => token.name],
      ['Access', (token) => (token.read_only ? 'Read-only' : 'Full')],
      ['State', state],
      ['Created', (token) => moment(token.created_at)],
      ['', (token) => !token.revoked && revoker(route`/tokens/${token.name}`, token.name, tokens.refresh), 'number'],
    ],
    ifEmpty: empty('Only the tokens in the settings', 'Give each person their own, and the log of changes will tell them apart.'),
  });
  const create = () => ask({
    title: 'New admin token',
    fields: [field('Name', 'name', { required: true }), choice('Access', 'access', [['read', 'Read-only'], ['full', 'Full']])],
    confirm: 'Create',
    submit: async ({ name, access }) => {
      const { token } = await send('POST', route`/tokens/${name}`, { read_only: access === 'read' });
      tokens.refresh();
      reveal('The token is ready', ONCE, { Token: token });
    },
  });
  return card({ title: 'Admin tokens', about: 'For this console and the admin API.', actions: action('New token', create) }, tokens);
}

function apiKeys() {
  const limitField = (limit) => field('Spending limit in dollars', 'dollars', { type: 'number', min: 0, step: 'any', placeholder: 'None', value: limit == null ? null : limit / NANOS });
  const setLimit = (key) => ask({
    title: `Limit ${key.name}`,
    about: 'The limit is on all that the key has ever been billed.',
    fields: limitField(key.limit),
    confirm: 'Save',
    submit: ({ dollars }) => send('PUT', route`/api-keys/${key.name}`, { limit: scaled(dollars, NANOS) }).then(keys.refresh),
  });
  const keys = pagedTable({
    path: '/api-keys',
    columns: [
      ['Name', (key) => key.name],
      ['State', state],
      ['Billed', (key) => money(key.billed), 'number'],
      ['Limit', (key) => (key.limit == null ? 'None' : money(key.limit)), 'number'],
      ['', (key) => !key.revoked && h('div.actions', action('Set limit', () => setLimit(key), 'small'), revoker(route`/api-keys/${key.name}`, key.name, keys.refresh)), 'number'],
    ],
    ifEmpty: empty('No API keys', 'With one, a client reads native blobs without a channel, and you bill it later.'),
  });
  const create = () => ask({
    title: 'New API key',
    fields: [field('Name', 'name', { required: true }), limitField(null)],
    confirm: 'Create',
    submit: async ({ name, dollars }) => {
      const { key } = await send('POST', route`/api-keys/${name}`, { limit: scaled(dollars, NANOS) });
      keys.refresh();
      reveal('The key is ready', ONCE, { 'API key': key });
    },
  });
  return card({ title: 'API keys', about: 'For reads through the native API.', actions: action('New API key', create) }, keys);
}
