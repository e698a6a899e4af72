package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.FeeStream.GetAdvance;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Amount;
import java.math.BigInteger;
import java.time.Duration;

/** Mirrors {@code fee_stream.move}. */
final class FeeStreamRules {
    private static final long DAY = Micros.of(Duration.ofDays(1));
    private static final int MAX_DAYS = 64;

    private static final Cell<Long> AT = new Cell<>("stream_at", Long.class, 0L);
    private static final Cell<Long> RATE = new Cell<>("stream_rate", Long.class, 0L);
    private static final Cell<Long> BLOBS = new Cell<>("stream_blobs", Long.class, 0L);
    /** The Move module's {@code ends} minus its {@code starts}, in two's complement. */
    private static final Cell<Bytes> ACCRUED = new Cell<>("stream_accrued", Bytes.class, Bytes.of(new byte[1]));

    private static final Cell<Amount> ADVANCE = new Cell<>("stream_advance", Amount.class, Amount.ZERO);
    private static final Table<Long, Long> STOPS = new Table<>("stream_stops", Long.class, Long.class);

    private FeeStreamRules() {}

    static void publish(Functions functions) {
        functions.view(GetAdvance.class, (run, _) -> ADVANCE.get(run));
    }

    static void join(Execution run, Blob blob) {
        count(run, blob, 1);
    }

    /** Reverses the blob's {@link #join}, and accounts for what it has earned. */
    static void settle(Execution run, Blob blob, Amount earned) {
        Amount repaid = earned.min(ADVANCE.get(run));
        ADVANCE.set(run, ADVANCE.get(run).minus(repaid));
        TreasuryRules.move(run, Book.PREPAID, Book.EARNED, earned.minus(repaid));
        count(run, blob, -1);
    }

    static void flow(Execution run) {
        long now = Micros.of(run.now());
        long blobs = BLOBS.get(run);
        for (int day = 0; day < MAX_DAYS && blobs > 0 && AT.get(run) < now; day++) {
            long next = Math.min(now, (AT.get(run) / DAY + 1) * DAY);
            accrue(run, RATE.get(run), next - AT.get(run));
            AT.set(run, next);
            changeRate(run, next, -STOPS.find(run, next).orElse(0L));
        }
        long more = accrued(run).divide(BigInteger.valueOf(DAY)).longValueExact()
                - blobs
                - ADVANCE.get(run).nanos();
        if (more > 0) {
            TreasuryRules.move(run, Book.PREPAID, Book.EARNED, new Amount(more));
            ADVANCE.set(run, ADVANCE.get(run).plus(new Amount(more)));
        }
    }

    private static void count(Execution run, Blob blob, int sign) {
        long from = Micros.of(blob.settledAt());
        long until = Micros.of(blob.expiresAt());
        long stop = until / DAY * DAY;
        long rate = stop <= from
                ? 0
                : BigInteger.valueOf(blob.prepaid().nanos())
                        .multiply(BigInteger.valueOf(DAY))
                        .divide(BigInteger.valueOf(until - from))
                        .longValueExact();
        if (rate == 0) {
            return;
        }
        if (BLOBS.get(run) == 0) {
            AT.set(run, Micros.of(run.now()));
        }
        BLOBS.set(run, BLOBS.get(run) + sign);
        accrue(run, sign * rate, Math.min(AT.get(run), stop) - from);
        if (stop > AT.get(run)) {
            changeRate(run, stop, sign * rate);
        }
    }

    private static void changeRate(Execution run, long stop, long change) {
        RATE.set(run, RATE.get(run) + change);
        long stopping = STOPS.find(run, stop).orElse(0L) + change;
        if (stopping == 0) {
            STOPS.remove(run, stop);
        } else {
            STOPS.put(run, stop, stopping);
        }
    }

    private static void accrue(Execution run, long rate, long micros) {
        BigInteger more = BigInteger.valueOf(rate).multiply(BigInteger.valueOf(micros));
        ACCRUED.set(run, Bytes.of(accrued(run).add(more).toByteArray()));
    }

    private static BigInteger accrued(Execution run) {
        return new BigInteger(ACCRUED.get(run).toArray());
    }
}
