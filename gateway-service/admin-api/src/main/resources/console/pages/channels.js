import { get } from '../core/api.js';
import { moment, money } from '../core/format.js';
import { live } from '../core/live.js';
import { pagedTable } from '../parts/table.js';
import { address, badge, card, empty, meter, page, stats } from '../parts/widgets.js';

export function channelsPage() {
  return page({ title: 'Channels', about: 'Reads are paid by signed vouchers against a deposit, so none waits for the chain.' },
    live(() => get('/money'), (books) => stats({
      'Paid to providers': money(books.paid_for_reads),
      'Set aside for them': money(books.in_channels),
      'Earned from readers': money(books.earned_from_channels),
      Balance: money(books.balance),
    }), 15),
    card({ title: 'From readers' }, channels('incoming', 'Payer',
      empty('No reader has a channel', 'A client of the native API opens one with its first read.'))),
    card({ title: 'To providers', about: 'The payment channel service opens these and tops them up.' }, channels('outgoing', 'Payee',
      empty('No channel is open', 'Check that the payment channel service is running, and that the account has money and gas.'))));
}

function channels(direction, party, ifEmpty) {
  const columns = [
    [party, (channel) => address(channel[party.toLowerCase()])],
    ['Channel', (channel) => channel.id],
    ['State', (channel) => (channel.closes_at ? badge('warn', `Closes ${moment(channel.closes_at)}`) : badge('good', 'Open'))],
    ['Used', (channel) => meter(channel.spent / channel.deposit, 'Share of the deposit used')],
    ['Spent', (channel) => money(channel.spent), 'number'],
    ['Redeemed', (channel) => money(channel.redeemed), 'number'],
    ['Deposit', (channel) => money(channel.deposit), 'number'],
  ];
  return pagedTable({ path: '/channels', query: { direction }, columns, ifEmpty });
}
