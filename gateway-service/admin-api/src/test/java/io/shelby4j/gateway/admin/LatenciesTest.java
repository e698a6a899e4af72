package io.shelby4j.gateway.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class LatenciesTest {
    @Test
    void quantilesAreOfTheSpanAloneAndInterpolated() {
        Latencies before = of(1000, 1000, 1000);
        Latencies span = of(1020, 1080, 1100).since(before);

        assertThat(span.quantile(0.1)).isEqualTo(5);
        assertThat(span.quantile(0.5)).isEqualTo(30);
        assertThat(span.quantile(0.99)).isEqualTo(50);
        assertThat(before.since(before).quantile(0.5)).isNull();
    }

    private static Latencies of(double within10, double within50, double all) {
        return new Latencies(new TreeMap<>(Map.of(10.0, within10, 50.0, within50)), all);
    }
}
