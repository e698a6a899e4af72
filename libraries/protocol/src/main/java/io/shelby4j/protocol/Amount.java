package io.shelby4j.protocol;

import java.math.BigDecimal;
import java.math.BigInteger;

/** Money, as a whole number of 10^-9 dollars. Never negative. */
public record Amount(long nanos) implements Comparable<Amount> {
    public static final Amount ZERO = new Amount(0);
    private static final int DECIMALS = 9;

    public Amount {
        if (nanos < 0) {
            throw new IllegalArgumentException("an amount cannot be negative: " + nanos);
        }
    }

    public static Amount ofDollars(long dollars) {
        return new Amount(Math.multiplyExact(dollars, 1_000_000_000L));
    }

    public Amount plus(Amount other) {
        return new Amount(Math.addExact(nanos, other.nanos));
    }

    public Amount times(long count) {
        return new Amount(Math.multiplyExact(nanos, count));
    }

    /** Returns this amount times {@code share / of}, rounded down. */
    public Amount fraction(long share, long of) {
        return share == 0
                ? ZERO
                : new Amount(BigInteger.valueOf(nanos)
                        .multiply(BigInteger.valueOf(share))
                        .divide(BigInteger.valueOf(of))
                        .longValueExact());
    }

    public Amount minus(Amount other) {
        return new Amount(nanos - other.nanos);
    }

    @Override
    public int compareTo(Amount other) {
        return Long.compare(nanos, other.nanos);
    }

    /** The exact amount in dollars, with at least two decimals: {@code $0.02}. */
    @Override
    public String toString() {
        BigDecimal dollars = BigDecimal.valueOf(nanos, DECIMALS).stripTrailingZeros();
        return "$" + dollars.setScale(Math.max(2, dollars.scale())).toPlainString();
    }

    public Amount min(Amount other) {
        return isAbove(other) ? other : this;
    }

    public Amount max(Amount other) {
        return isAbove(other) ? this : other;
    }

    /** Returns the amount by which this exceeds the other, or zero if it does not. */
    public Amount beyond(Amount other) {
        return minus(min(other));
    }

    public boolean isAbove(Amount other) {
        return nanos > other.nanos;
    }
}
