// The scoreboard of the last scored epoch, and the latest penalties.
import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { brief, count, money, percent, sum } from '../core/format.js';
import { link } from '../core/links.js';
import { live } from '../core/live.js';
import { table } from '../parts/table.js';
import { address, card, empty, page, stats } from '../parts/widgets.js';

const REASONS = { missed_challenge: 'Missed a challenge on the chain', false_report: 'Vouched without a proof', forged_proof: 'Signed a false proof' };

export function auditsPage({ epoch }) {
  return page({ title: 'Audits', about: 'Providers challenge one another for random samples. A score sets a provider’s pay, and a low one is checked on the chain.' },
    live(() => get('/audits', { epoch }), render, 10));
}

function render(audits) {
  const { scores, slashes } = audits;
  return [
    stats({
      'Epoch now': audits.current_epoch ? count(audits.current_epoch) : '–',
      'Lowest score': percent(scores.length ? Math.min(...scores.map((each) => each.score)) : null),
      Challenges: count(sum(scores, (each) => each.challenges)),
      'Paid out': money(sum(scores, (each) => each.reward)),
    }),
    card({
      title: audits.epoch ? `Scoreboard of epoch ${audits.epoch}` : 'Scoreboard',
      about: 'Lowest first. Each square is one auditor’s report; the top and bottom thirds do not count.',
      actions: [
        audits.epoch > 1 && h('a.button.small', { href: link('audits', { epoch: audits.epoch - 1 }) }, 'Earlier'),
        audits.epoch < audits.last_scored_epoch && h('a.button.small', { href: link('audits', { epoch: audits.epoch + 1 }) }, 'Later'),
      ],
    }, table([
      ['Provider', (row) => address(row.provider)],
      ['Score', (row) => h(`b.${row.score < 1 ? toneOf(row.score) : ''}`, percent(row.score)), 'number'],
      ['Auditors’ reports', reports, 'wide'],
      ['Challenges', (row) => count(row.challenges), 'number'],
      ['Reward', (row) => money(row.reward), 'number'],
    ], scores, audits.last_scored_epoch
      ? empty('No scores for this epoch', 'Nobody was seated in it, or it is too old to be kept.')
      : empty('No epoch has been scored yet', 'Scores appear when the first epoch ends.'))),
    card({ title: 'Penalties' }, table([
      ['Provider', (slash) => address(slash.provider)],
      ['Reason', (slash) => REASONS[slash.reason] ?? slash.reason, 'wide'],
      ['Epoch', (slash) => count(slash.epoch), 'number'],
      ['Taken from stake', (slash) => money(slash.amount), 'number'],
    ], slashes, empty('No penalties', 'No provider has lost any of its stake.'))),
  ];
}

const toneOf = (share) => (share >= 1 ? 'good' : share >= 0.5 ? 'warn' : 'bad');

function reports({ reports: all, challenges }) {
  if (!challenges) return h('small', 'Nothing to ask for');
  const clean = all.filter(({ passed }) => passed === challenges).length;
  const square = ({ auditor, passed }) => h(`i.${toneOf(passed / challenges)}`, { title: `${brief(auditor)} passed ${passed} of ${challenges}` });
  return h('div.squares', { role: 'img', 'aria-label': `${clean} of ${all.length} auditors passed every challenge` }, all.map(square));
}
