package io.shelby4j.host;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.protocol.Amount;
import org.jspecify.annotations.Nullable;

/**
 * A gauge that a {@link Worker} sets, for a value that needs a query. A scrape therefore never waits for the database
 * or the chain. The value is NaN until it is first set.
 */
public final class PolledGauge {
    private volatile double value = Double.NaN;

    public PolledGauge(MeterRegistry meters, String name, String... tags) {
        Gauge.builder(name, () -> value).tags(tags).register(meters);
    }

    public void set(double value) {
        this.value = value;
    }

    public void setDollars(@Nullable Amount amount) {
        value = amount == null ? Double.NaN : amount.nanos() / 1e9;
    }

    public void set(long value) {
        this.value = (double) value;
    }
}
