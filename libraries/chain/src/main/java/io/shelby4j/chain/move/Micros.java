package io.shelby4j.chain.move;

import java.time.Duration;
import java.time.Instant;

/** Times and durations as the chain keeps them: unsigned 64-bit microseconds, times since 1970. */
public final class Micros {
    private static final long PER_SECOND = 1_000_000;
    private static final Duration LONGEST = toDuration(-1);

    private Micros() {}

    public static long of(Instant time) {
        return of(Duration.ofSeconds(time.getEpochSecond(), time.getNano()));
    }

    public static long of(Duration span) {
        if (span.isNegative() || span.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException(span + " is outside the range of the chain's clock");
        }
        return span.toSeconds() * PER_SECOND + span.toNanosPart() / 1000;
    }

    public static Instant toInstant(long micros) {
        return Instant.EPOCH.plus(toDuration(micros));
    }

    public static Duration toDuration(long micros) {
        return Duration.ofSeconds(
                Long.divideUnsigned(micros, PER_SECOND), Long.remainderUnsigned(micros, PER_SECOND) * 1000);
    }
}
