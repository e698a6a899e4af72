package io.shelby4j.localnet.ledger;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The ledger's time. On Aptos many validators agree on the time. Here one machine's wrong clock could permanently
 * expire every blob, so the ledger does not follow that clock blindly.
 *
 * <p>If the clock jumps ahead, the ledger follows only after the clock has stayed there for a while, and then by a week
 * at a time, which lets owners renew in between. At startup, a gap of up to a week since the last block is accepted as
 * time that the machine was off. If the clock is behind, the ledger's time runs 10% slow until they meet, because it
 * may not go back, and epochs would stop if it stood still.
 */
final class LedgerTime implements InstantSource {
    private static final Logger log = LoggerFactory.getLogger(LedgerTime.class);
    private static final Duration DRIFT = Duration.ofMinutes(1);
    /**
     * The most that time jumps at once. It is well below the 30 days that a gateway's blobs have left when it renews
     * them.
     */
    private static final Duration STEP = Duration.ofDays(7);

    private final InstantSource clock;
    private final LongSupplier nanoTime;
    private final Duration jumpDelay;
    private Instant time;
    private long readNanos;
    private OptionalLong aheadSinceNanos = OptionalLong.empty();

    /** @param jumpDelay how long a jump ahead is ignored before each step; zero follows every jump at once */
    LedgerTime(Instant lastBlock, InstantSource clock, LongSupplier nanoTime, Duration jumpDelay) {
        this.clock = clock;
        this.nanoTime = nanoTime;
        this.jumpDelay = jumpDelay;
        this.readNanos = nanoTime.getAsLong();
        Instant wall = clock.instant();
        this.time = wall.isAfter(lastBlock) && wall.isBefore(lastBlock.plus(STEP)) ? wall : lastBlock;
    }

    @Override
    public synchronized Instant instant() {
        long nanos = nanoTime.getAsLong();
        long elapsedNanos = nanos - readNanos;
        readNanos = nanos;
        Instant wall = clock.instant();
        Instant own = time.plusNanos(elapsedNanos);
        if (jumpDelay.isZero() || wall.isBefore(own.plus(DRIFT))) {
            aheadSinceNanos = OptionalLong.empty();
            time = Collections.max(List.of(wall, own.minusNanos(elapsedNanos / 10)));
        } else if (aheadSinceNanos.isEmpty()) {
            log.warn(
                    "This machine's clock says {}, and the ledger's {}. If the machine's is wrong, correct it within {} minutes",
                    wall,
                    own,
                    jumpDelay.toMinutes());
            aheadSinceNanos = OptionalLong.of(nanos);
            time = own;
        } else if (nanos - aheadSinceNanos.getAsLong() >= jumpDelay.toNanos()) {
            aheadSinceNanos = OptionalLong.empty();
            time = Collections.min(List.of(wall, own.plus(STEP)));
        } else {
            time = own;
        }
        return time.truncatedTo(ChronoUnit.MICROS);
    }
}
