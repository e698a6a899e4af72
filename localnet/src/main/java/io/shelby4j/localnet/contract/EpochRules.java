package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.INVALID_SCOREBOARD;
import static io.shelby4j.chain.ContractError.NOT_REPORTING;
import static io.shelby4j.chain.ContractError.NOT_SEATED;
import static io.shelby4j.chain.ContractError.ROUND_NOT_OVER;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.AdvanceEpoch;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.EpochChangedEvent;
import io.shelby4j.chain.contract.Epochs.GetChallenge;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Committees;
import io.shelby4j.protocol.audit.Marks;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Mirrors {@code epochs.move} and {@code epoch_number.move}. */
final class EpochRules {
    private static final int WORK_LIMIT = 512;
    private static final int PROVIDER_WORK = 8;
    private static final long WHOLE_ROSTER = 1L << 32;

    private static final Cell<Epoch> EPOCH = new Cell<>("epoch", Epoch.class, fresh(1, Instant.EPOCH));

    private EpochRules() {}

    static void publish(Functions functions) {
        functions.entry(AdvanceEpoch.class, (run, _) -> advance(run));
        functions.entry(PostScoreboard.class, EpochRules::post);
        functions.view(GetEpoch.class, (run, _) -> EPOCH.get(run));
        functions.view(GetChallenge.class, EpochRules::challenge);
    }

    static long number(Execution run) {
        return EPOCH.get(run).number();
    }

    private static void advance(Execution run) {
        Epoch was = EPOCH.get(run);
        Epoch epoch;
        if (was.step() == Epochs.SEATING && was.left() > 0) {
            epoch = seatSome(run, was);
        } else {
            epoch = was.step() == Epochs.SCORING ? scoreSome(run, was) : nextStep(run, was);
        }
        EPOCH.set(run, epoch);
        run.emit(new EpochChangedEvent(epoch));
    }

    private static void post(Execution run, PostScoreboard call) {
        Epoch epoch = EPOCH.get(run);
        require(run, epoch.number() == call.epoch() && epoch.step() == Epochs.REPORTING, NOT_REPORTING);
        require(run, SeatRules.isSeated(run, run.sender()), NOT_SEATED);
        require(
                run,
                call.rows().size() == Math.min(epoch.committeeSize(), epoch.seats() - 1)
                        && call.rows().stream().allMatch(row -> row.length() <= Marks.MAX_BYTES),
                INVALID_SCOREBOARD);
        SeatRules.post(run, call);
    }

    private static Optional<Sample> challenge(Execution run, GetChallenge view) {
        Epoch epoch = EPOCH.get(run);
        return ConfigRules.within(view.seat(), 0, epoch.seats() - 1)
                ? ScoringRules.roundChallenge(run, epoch, (int) view.seat(), view.index())
                        .map(Sample::of)
                : Optional.empty();
    }

    private static Epoch seatSome(Execution run, Epoch epoch) {
        long left = Math.min(epoch.left(), ProviderRules.count(run));
        long seats = epoch.seats();
        long bytes = epoch.bytes();
        for (int work = 0; left > 0 && work < WORK_LIMIT; ) {
            Address account = ProviderRules.at(run, --left);
            work += PROVIDER_WORK + ProviderRules.get(run, account).groups().size() + DutyRules.enforce(run, account);
            ProviderEntry entry = ProviderRules.get(run, account);
            boolean takesPart =
                    !entry.ejected() && !(entry.leaving() && entry.groups().isEmpty());
            if (takesPart && !SeatRules.isSeated(run, account)) {
                bytes += SeatRules.give(run, seats++, entry).bytes();
            }
        }
        return progressed(epoch, seats, bytes, left);
    }

    private static Epoch nextStep(Execution run, Epoch epoch) {
        AuditPolicy policy = AuditTermsRules.policy(run);
        require(
                run,
                !epoch.isRound() || !run.now().isBefore(epoch.startedAt().plus(policy.roundLength())),
                ROUND_NOT_OVER);
        long step = epoch.step() + 1;
        List<Long> seeds = new ArrayList<>(epoch.seeds());
        if (step != Epochs.REPORTING) {
            seeds.add(run.random());
        }
        boolean closes = step == Epochs.SCORING;
        if (closes) {
            FeeStreamRules.flow(run);
        }
        return new Epoch(
                epoch.number(),
                step,
                run.now(),
                seeds,
                epoch.seats(),
                epoch.isRound() ? epoch.committeeSize() : policy.committeeSize(),
                epoch.bytes(),
                closes ? TreasuryRules.books(run).earned() : Amount.ZERO,
                closes ? epoch.seats() : 0);
    }

    private static Epoch scoreSome(Execution run, Epoch epoch) {
        Committees committees = epoch.committees();
        int left = (int) epoch.left();
        for (int work = 0; left > 0 && work < WORK_LIMIT; ) {
            left--;
            work += PROVIDER_WORK + ScoringRules.settle(run, epoch, left, committees.auditorsOf(left));
        }
        return left == 0 ? fresh(epoch.number() + 1, run.now()) : progressed(epoch, epoch.seats(), epoch.bytes(), left);
    }

    private static Epoch progressed(Epoch was, long seats, long bytes, long left) {
        return new Epoch(
                was.number(),
                was.step(),
                was.startedAt(),
                was.seeds(),
                seats,
                was.committeeSize(),
                bytes,
                was.pool(),
                left);
    }

    private static Epoch fresh(long number, Instant startedAt) {
        return new Epoch(number, Epochs.SEATING, startedAt, List.of(), 0, 0, 0, Amount.ZERO, WHOLE_ROSTER);
    }
}
