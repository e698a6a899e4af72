package io.shelby4j.protocol;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** What storage costs, and when the providers have earned it. The contract computes the same. */
public final class StorageFee {
    private static final BigInteger GIB_MONTH = micros(Duration.ofDays(30)).shiftLeft(30);

    private StorageFee() {}

    /** The fee for the blob's padded size, rounded up. The price is for a GiB kept 30 days. */
    public static Amount of(BlobLayout layout, Duration duration, Amount price) {
        BigInteger exact = BigInteger.valueOf(layout.slotBytes() * BlobLayout.DATA_CHUNKS)
                .multiply(micros(duration))
                .multiply(BigInteger.valueOf(price.nanos()));
        return new Amount(
                exact.add(GIB_MONTH).subtract(BigInteger.ONE).divide(GIB_MONTH).longValueExact());
    }

    /** The part of a payment for the span {@code from} to {@code until} that is earned by {@code now}, rounded down. */
    public static Amount earned(Amount prepaid, Instant from, Instant until, Instant now) {
        if (!now.isBefore(until)) {
            return prepaid;
        }
        return new Amount(BigInteger.valueOf(prepaid.nanos())
                .multiply(micros(Duration.between(from, now)))
                .divide(micros(Duration.between(from, until)))
                .longValueExact());
    }

    private static BigInteger micros(Duration duration) {
        return BigInteger.valueOf(TimeUnit.MICROSECONDS.convert(duration));
    }
}
