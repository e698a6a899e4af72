import { list, route, send } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, count, day } from '../core/format.js';
import { go, link } from '../core/links.js';
import { ask, choice, field } from '../parts/dialogs.js';
import { icon } from '../parts/icons.js';
import { pagedTable } from '../parts/table.js';
import { action, badge, card, empty, page } from '../parts/widgets.js';

export function bucketsPage() {
  return page({ title: 'Buckets', about: 'Every user’s S3 buckets.', actions: action('New bucket', create, 'primary') },
    card({}, bucketTable({}, empty('No buckets yet', 'Make one here, or with any S3 client.'))));
}

export function bucketTable(query, ifEmpty) {
  const columns = [
    ['Name', (bucket) => h('a.named', { href: link('bucket', { name: bucket.name }) }, icon('buckets'), bucket.name)],
    ['Owner', (bucket) => h('a', { href: link('user', { id: bucket.owner }) }, bucket.owner)],
    ['Access', (bucket) => (bucket.is_public ? badge('warn', 'Public') : badge('plain', 'Private'))],
    ['Objects', (bucket) => count(bucket.objects), 'number'],
    ['Size', (bucket) => bytes(bucket.bytes), 'number'],
    ['Created', (bucket) => day(bucket.created_at), 'number'],
  ];
  return pagedTable({ path: '/buckets', query, columns, ifEmpty });
}

async function create() {
  // With no list to choose from, the owner is typed, and the gateway says what is wrong.
  const users = await list('/users', {}, 1).catch(() => null);
  ask({
    title: 'New bucket',
    fields: [
      field('Name', 'name', { required: true, minlength: 3, maxlength: 63, hint: 'Lower-case letters, digits, dots and hyphens.' }),
      users?.items.length && !users.more
        ? choice('Owner', 'owner', users.items.map(({ id }) => [id, id]), 'root')
        : field('Owner', 'owner', { required: true, hint: 'The id of a user.' }),
    ],
    confirm: 'Create',
    submit: async ({ name, owner }) => {
      await send('POST', route`/buckets/${name}`, { owner });
      go('bucket', { name });
    },
  });
}
