package io.shelby4j.gateway.admin;

import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A histogram of request latencies.
 *
 * @param within for each bound in milliseconds, how many requests took at most that long
 */
record Latencies(SortedMap<Double, Double> within, double count) {
    static Latencies of(List<HistogramSnapshot> timers) {
        SortedMap<Double, Double> within = new TreeMap<>();
        for (HistogramSnapshot timer : timers) {
            for (CountAtBucket bucket : timer.histogramCounts()) {
                within.merge(bucket.bucket(TimeUnit.MILLISECONDS), bucket.count(), Double::sum);
            }
        }
        return new Latencies(
                within, timers.stream().mapToDouble(HistogramSnapshot::count).sum());
    }

    Latencies since(Latencies earlier) {
        SortedMap<Double, Double> added = new TreeMap<>(within);
        added.replaceAll((bound, requests) -> requests - earlier.within.getOrDefault(bound, 0.0));
        return new Latencies(added, count - earlier.count);
    }

    /** Interpolates within a bucket, as Prometheus does. A latency beyond the last bound counts as that bound. */
    @Nullable
    Double quantile(double share) {
        if (count <= 0) {
            return null;
        }
        double rank = share * count;
        Map.Entry<Double, Double> below = Map.entry(0.0, 0.0);
        for (Map.Entry<Double, Double> bucket : within.entrySet()) {
            if (bucket.getValue() >= rank) {
                double part = (rank - below.getValue()) / (bucket.getValue() - below.getValue());
                return below.getKey() + part * (bucket.getKey() - below.getKey());
            }
            below = bucket;
        }
        return below.getKey();
    }
}
