import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { byName, bytes, count, money, percent, sum } from '../core/format.js';
import { live } from '../core/live.js';
import { reveal } from '../parts/dialogs.js';
import { health } from '../parts/map.js';
import { pagedTable, table } from '../parts/table.js';
import { address, badge, card, empty, page, stats } from '../parts/widgets.js';

export function providersPage() {
  return page({ title: 'Providers', about: 'Who keeps the chunks, and what they earn for it.' },
    live(() => get('/providers'), providerList, 5),
    card({ title: 'Placement groups', about: 'Each blob belongs to one group, whose 16 providers keep a chunk each.' }, groupList()));
}

function providerList(providers) {
  const columns = [
    ['Provider', identity],
    ['Domain', (provider) => provider.failure_domain],
    ['State', state],
    ['Stored', (provider) => bytes(provider.used_bytes), 'number'],
    ['Capacity', (provider) => bytes(provider.capacity_bytes), 'number'],
    ['Score', (provider) => percent(provider.score), 'number'],
    ['Stake', (provider) => [money(provider.stake), provider.slashed > 0 && h('small.below.bad', `${money(provider.slashed)} slashed`)], 'number'],
    ['Rewards', (provider) => money(provider.rewards), 'number'],
    ['From reads', (provider) => money(provider.read_earnings), 'number'],
  ];
  const isWell = (provider) => health(provider).tone === 'good';
  const sorted = providers.toSorted((a, b) => isWell(a) - isWell(b) || byName(a.failure_domain, b.failure_domain));
  return [
    stats({
      Answering: `${providers.filter((provider) => provider.reachable).length} of ${providers.length}`,
      'Failure domains': count(new Set(providers.map((provider) => provider.failure_domain)).size),
      'Stored, with parity': bytes(sum(providers, (provider) => provider.used_bytes)),
      'Capacity offered': bytes(sum(providers, (provider) => provider.capacity_bytes)),
    }),
    card({}, table(columns, sorted, empty('No provider has joined', 'Start a storage service, and it registers its providers by itself.'))),
  ];
}

function identity(provider) {
  const onclick = () => reveal('Provider', 'As it has registered on the chain.', { Address: provider.id, URL: provider.url });
  return h('button.link', { onclick }, address(provider.id));
}

function state(provider) {
  const { tone, text } = health(provider);
  return badge(tone, tone === 'good' ? 'Healthy' : text);
}

function groupList() {
  const spread = ({ slots }) => h('div.chips', [...Map.groupBy(slots, (slot) => slot.failure_domain)]
    .sort(([a], [b]) => byName(a, b))
    .map(([domain, members]) => badge('plain', `${domain} × ${members.length}`)));
  return pagedTable({
    path: '/placement',
    seconds: 30,
    columns: [
      ['Group', (group) => `Group ${group.id}`],
      ['Chunks in each failure domain', spread, 'wide'],
      ['Blobs', (group) => count(group.blobs), 'number'],
      ['Size', (group) => bytes(group.bytes), 'number'],
    ],
    ifEmpty: empty('No group has formed', 'The contract forms the first once 16 providers have joined.'),
  });
}
