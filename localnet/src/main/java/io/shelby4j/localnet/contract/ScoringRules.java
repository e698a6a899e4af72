package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Scoring.ProviderScoredEvent;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import io.shelby4j.protocol.audit.Marks;
import io.shelby4j.protocol.audit.Rewards;
import io.shelby4j.protocol.audit.Scores;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Mirrors {@code scoring.move}. */
final class ScoringRules {
    private static final int SAMPLE_WORK = 16;
    private static final int ROW_BYTES_PER_WORK = 64;

    private ScoringRules() {}

    /** Returns the work done. */
    static int settle(Execution run, Epoch epoch, int number, List<Integer> committee) {
        AuditPolicy policy = AuditTermsRules.policy(run);
        Seat seat = SeatRules.get(run, number);
        List<Address> auditors = committee.stream()
                .map(auditor -> SeatRules.get(run, auditor).provider())
                .toList();
        List<Bytes> rows = IntStream.range(0, auditors.size())
                .mapToObj(row -> SeatRules.row(run, auditors.get(row), epoch.number(), row))
                .toList();
        List<BitSet> marks = rows.stream()
                .map(row -> Marks.decode(row.toArray(), seat.challengeCount()))
                .toList();
        List<Long> passed = marks.stream().map(row -> (long) row.cardinality()).toList();
        long score = Scores.trimmed(passed, seat.challengeCount());
        Amount due = Rewards.due(epoch.pool(), seat.bytes(), epoch.bytes());
        Rewards rewards = Rewards.of(due, policy.auditorSharePercent(), score, passed, seat.challengeCount());
        pay(run, seat.provider(), auditors, rewards);
        run.emit(new ProviderScoredEvent(
                epoch.number(),
                number,
                score,
                rewards.storage(),
                committee.stream().map(Integer::longValue).toList(),
                passed,
                rewards.auditors()));

        long seed = epoch.seeds().getLast();
        Challenges challenges = seat.challenges(number, ShelfRules.unchanged(run));
        int drawn = Scores.onChainChallenges(score, policy.maxChallenges());
        for (int index = 0; index < drawn; index++) {
            challenges
                    .draw(seed, index)
                    .ifPresent(found -> DutyRules.assign(run, seat.provider(), seat.provider(), found.challenge()));
        }

        int checks = seat.challengeCount() == 0 || auditors.isEmpty() ? 0 : (int) policy.auditorChecks();
        for (int check = 0; check < checks; check++) {
            Scores.Entry entry = Scores.spotCheck(seed, number, check, auditors.size(), seat.challengeCount());
            if (marks.get(entry.auditor()).get(entry.challenge())) {
                roundChallenge(run, epoch, number, entry.challenge())
                        .ifPresent(challenge ->
                                DutyRules.assign(run, auditors.get(entry.auditor()), seat.provider(), challenge));
            }
        }
        return seat.holdings().size()
                + rows.stream()
                        .mapToInt(row -> 1 + row.length() / ROW_BYTES_PER_WORK)
                        .sum()
                + (drawn + checks) * SAMPLE_WORK;
    }

    /** Returns one of the rounds' challenges, or empty if it is void or its round has not opened. */
    static Optional<Challenge> roundChallenge(Execution run, Epoch epoch, int number, long index) {
        Seat seat = SeatRules.get(run, number);
        if (!ConfigRules.within(index, 0, seat.challengeCount() - 1)
                || index / seat.perRound() >= epoch.seeds().size()) {
            return Optional.empty();
        }
        return seat.challenges(number, ShelfRules.unchanged(run))
                .draw(epoch.seeds().get((int) (index / seat.perRound())), index)
                .map(Challenges.Drawn::challenge);
    }

    private static void pay(Execution run, Address provider, List<Address> auditors, Rewards rewards) {
        for (int row = 0; row < auditors.size(); row++) {
            EarningsRules.credit(
                    run, Book.EARNED, auditors.get(row), rewards.auditors().get(row));
        }
        EarningsRules.credit(run, Book.EARNED, provider, rewards.storage());
        TreasuryRules.move(run, Book.EARNED, Book.FORFEITED, rewards.forfeited());
    }
}
