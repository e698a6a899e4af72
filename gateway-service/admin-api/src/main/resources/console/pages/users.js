// S3 users, their quotas and their access keys.
import { get, route, send, session } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, moment, plural, scaled } from '../core/format.js';
import { go, link } from '../core/links.js';
import { live } from '../core/live.js';
import { ask, field, reveal } from '../parts/dialogs.js';
import { icon } from '../parts/icons.js';
import { pagedTable, table } from '../parts/table.js';
import { action, card, empty, facts, page } from '../parts/widgets.js';
import { bucketTable } from './buckets.js';

const GIB = 2 ** 30;

export function usersPage() {
  const columns = [
    ['User', (user) => h('a.named', { href: link('user', { id: user.id }) }, icon('users'), user.id)],
    ['Name', (user) => user.name],
    ['Email', (user) => user.email ?? '–'],
    ['Quota', (user) => limits(user.quota)],
  ];
  return page({ title: 'Users', about: 'Accounts for S3. Each has its own buckets and access keys.', actions: action('New user', create, 'primary') },
    card({}, pagedTable({ path: '/users', columns, ifEmpty: empty('No users yet', 'A bucket needs an owner, so start here.') })));
}

export function userPage({ id = '' }) {
  const path = route`/users/${id}`;
  const region = live(() => get(path), (user) => [
    card({ title: 'Details', actions: action('Edit', () => edit(user, region.refresh), 'small') }, facts({
      Name: user.name,
      Email: user.email ?? '–',
      Stored: `${bytes(user.usage.bytes)} in ${plural(user.usage.objects, 'object')}`,
      Quota: limits(user.quota),
    })),
    card({ title: 'Access keys', about: 'To rotate a key, add one, move the client over, and delete the old one.' }, table([
      ['Access key', (key) => h('code', key.access_key_id)],
      ['Created', (key) => moment(key.created_at)],
      ['', (key) => action('Delete', () => deleteKey(path, key.access_key_id, region.refresh), 'small.danger'), 'number'],
    ], user.keys, empty('No access keys', 'This user cannot reach S3 without one.'))),
  ], 10);
  const actions = [action('Delete user', () => remove(path, id), 'danger'), action('New key', () => addKey(path, id, region.refresh), 'primary')];
  return page({ title: id, trail: [['Users', link('users')]], actions },
    region,
    card({ title: 'Buckets' }, bucketTable({ owner: id }, empty('No buckets', 'This user has not made any.'))));
}

function limits({ max_bytes: size, max_objects: objects, max_buckets: buckets }) {
  const set = [size != null && bytes(size), objects != null && plural(objects, 'object'), buckets != null && plural(buckets, 'bucket')];
  return set.filter(Boolean).join(', ') || 'None';
}

function userFields({ name, email, quota }) {
  const limit = (label, key, value, step) => field(label, key, { type: 'number', min: 0, step, value, placeholder: 'Any' });
  return [
    field('Name', 'name', { value: name }),
    field('Email', 'email', { value: email, inputmode: 'email' }),
    h('fieldset.columns', h('legend', 'Quota'),
      limit('GiB', 'gib', quota.max_bytes == null ? null : quota.max_bytes / GIB, 'any'),
      limit('Objects', 'objects', quota.max_objects),
      limit('Buckets', 'buckets', quota.max_buckets)),
  ];
}

const userOf = ({ name, email, gib, objects, buckets }) => ({
  name: name || null,
  email: email || null,
  quota: { max_bytes: scaled(gib, GIB), max_objects: scaled(objects), max_buckets: scaled(buckets) },
});

function create() {
  ask({
    title: 'New user',
    fields: [field('Id', 'id', { required: true, hint: 'How policies and ACLs name this user. The rest is optional.' }), userFields({ quota: {} })],
    confirm: 'Create',
    submit: async (values) => {
      await send('POST', route`/users/${values.id}`, userOf(values));
      go('user', { id: values.id });
    },
  });
}

function edit(user, done) {
  ask({ title: `Edit ${user.id}`, fields: userFields(user), confirm: 'Save', submit: (values) => send('PUT', route`/users/${user.id}`, userOf(values)).then(done) });
}

function remove(path, id) {
  const submit = () => send('DELETE', path).then(() => go('users'));
  ask({ title: `Delete ${id}?`, about: 'Their access keys stop working at once. A user who has buckets cannot be deleted.', confirm: 'Delete', danger: true, submit });
}

function addKey(path, id, done) {
  ask({
    title: 'New access key',
    about: `Whoever has it can do all that ${id} can.`,
    confirm: 'Create',
    submit: async () => {
      const key = await send('POST', `${path}/keys`);
      done();
      reveal('The key is ready', 'Copy the secret now. It is not shown again.', {
        'Access key': key.access_key_id, 'Secret key': key.secret_access_key, Endpoint: session.s3_url, Region: session.region,
      });
    },
  });
}

function deleteKey(path, key, done) {
  const submit = () => send('DELETE', path + route`/keys/${key}`).then(done);
  ask({ title: 'Delete this key?', about: `Clients that use ${key}, and links signed with it, stop working at once.`, confirm: 'Delete', danger: true, submit });
}
