// The three questions. Each loads by itself, so that one source that is down hides only its own answer.
import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, count, millis, money, percent, plural, rounded, speed } from '../core/format.js';
import { link } from '../core/links.js';
import { live } from '../core/live.js';
import { chart } from '../parts/chart.js';
import { icon } from '../parts/icons.js';
import { providerMap } from '../parts/map.js';
import { NEEDED, chunkStrip, verdict } from '../parts/safety.js';
import { card, empty, facts, page } from '../parts/widgets.js';

const SLOW_MS = 1000;
const TOLERATED_ERRORS = 0.01;

export function overviewPage() {
  const about = live(() => get('/usage'), (usage) =>
    h('p.muted', `${bytes(usage.bytes)} in ${plural(usage.objects, 'object')} and ${plural(usage.buckets, 'bucket')}`), 15);
  return page({ title: 'Overview', actions: about },
    h('div.answers',
      question('Is the data safe?', live(() => Promise.all([get('/repair'), get('/upkeep'), get('/providers')]), safety, 5)),
      question('Is it fast?', live(() => get('/traffic'), pace, 5)),
      question('Where does the money go?', live(() => Promise.all([get('/money'), get('/upkeep')]), spending, 15))),
    live(() => get('/traffic'), charts, 5),
    card({ title: 'Providers', actions: h('a', { href: link('providers') }, 'Details') },
      live(() => get('/providers'), (providers) => providers.length
        ? providerMap(providers)
        : empty('No provider has joined', 'Storing anything takes 16 of them.'), 10)));
}

const question = (text, region) => h('section.card.answer', h('h2', text), region);

const headline = ({ tone, title, text }) =>
  h('div.headline', h(`strong.${tone}`, tone !== 'plain' && icon(tone), title), h('p.muted', text));

function safety([repair, upkeep, providers]) {
  const unpaid = upkeep.renewal_alarm && repair.least_spare_chunks >= 0 && { tone: 'bad', title: 'Data will expire', text: upkeep.renewal_alarm };
  const outdated = upkeep.log.state === 'refused' && { tone: 'bad', title: 'The database needs recovery', text: upkeep.alarm };
  const unlogged = upkeep.log.state === 'behind' && repair.least_spare_chunks >= 0
    && { tone: 'bad', title: 'The recovery log is behind', text: upkeep.alarm };
  const scores = providers.map((provider) => provider.score);
  return [
    headline(outdated || unpaid || unlogged || verdict(repair, providers)),
    providers.length > 0 && chunkStrip(NEEDED + repair.least_spare_chunks),
    facts({
      'Providers answering': h('a', { href: link('providers') }, `${providers.filter((each) => each.reachable).length} of ${providers.length}`),
      'Blobs to repair': h('a', { href: link('repair') }, count(repair.degraded_blobs)),
      'Lowest audit score': h('a', { href: link('audits') }, percent(scores.length ? Math.min(...scores) : null)),
      Renewals: outdated || upkeep.renewal_alarm ? 'Failing' : upkeep.balance == null ? 'Unknown: the chain is silent' : 'Funded',
      'Recovery log': { current: 'Current', behind: `${count(upkeep.log.behind_seconds)} s behind`, refused: 'Refused' }[upkeep.log.state],
    }),
  ];
}

function pace({ total }) {
  const failing = total.requests_per_second && total.errors_per_second / total.requests_per_second;
  return [
    headline(paceVerdict(total, failing)),
    facts({
      'Slowest 1% of reads': millis(total.read_p99_millis),
      'Typical write': millis(total.write_median_millis),
      'Sent, on average': speed(total.sent_bytes_per_second),
      'Received, on average': speed(total.received_bytes_per_second),
      'Requests that failed': percent(failing),
    }),
  ];
}

function paceVerdict(total, failing) {
  const median = total.read_median_millis;
  const lately = `in the last ${millis(total.seconds * 1000)}`;
  if (failing > TOLERATED_ERRORS) {
    return { tone: 'bad', title: 'Requests are failing', text: `${percent(failing)} got a server error ${lately}. The gateway's log says why.` };
  }
  if (median == null) return { tone: 'plain', title: 'No reads yet', text: 'This fills in when S3 or native clients read through this gateway.' };
  return { tone: median < SLOW_MS ? 'good' : 'warn', title: `${millis(median)} to first byte`, text: `The median read through this gateway ${lately}.` };
}

function spending([books, upkeep]) {
  const text = `For ${bytes(books.stored_bytes)} on the network, at ${money(books.storage_price)} a GiB. Reads are paid as they happen.`;
  return [
    headline(books.balance == null
      ? { tone: 'warn', title: 'The chain is silent', text: 'Prices and the balance are unknown until it answers.' }
      : { tone: 'plain', title: `${money(books.storage_per_month)} a month`, text }),
    facts({
      'Paid to providers for reads': h('a', { href: link('channels') }, money(books.paid_for_reads)),
      'Earned from readers': money(books.earned_from_channels + books.billed_to_api_keys),
      'Renewals, next 30 days': money(upkeep.renewals_due),
      'Set aside in channels': money(books.in_channels),
      Balance: money(books.balance),
    }),
  ];
}

function charts({ samples }) {
  const quiet = 'No traffic yet';
  return h('div.charts',
    chart({ title: 'Throughput', samples, format: speed, least: 1024, binary: true, ifEmpty: quiet,
      series: [['Sent', 'sent_bytes_per_second'], ['Received', 'received_bytes_per_second']] }),
    chart({ title: 'Time to first byte', samples, format: millis, least: 10, ifEmpty: 'No reads yet',
      series: [['Median', 'read_median_millis'], ['99%', 'read_p99_millis']] }),
    chart({ title: 'Requests a second', samples, format: rounded, ifEmpty: quiet,
      series: [['All', 'requests_per_second'], ['Failed', 'errors_per_second']] }),
    chart({ title: 'Cost of reads', samples, format: money, least: 1e7, ifEmpty: 'Nothing paid yet',
      series: [['An hour at this pace', 'paid_per_hour']] }));
}
