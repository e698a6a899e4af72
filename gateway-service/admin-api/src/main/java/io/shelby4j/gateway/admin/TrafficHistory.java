package io.shelby4j.gateway.admin;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.search.Search;
import io.shelby4j.protocol.Amount;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the last 15 minutes of this replica's S3 and native traffic, so that a chart is full as soon as it is opened.
 * The meters are cumulative, so the figures for a span of time are the difference between two readings.
 */
public final class TrafficHistory implements AdminApi.Section {
    public static final Duration STEP = Duration.ofSeconds(5);

    private static final int MAX_READINGS = 181;
    private static final Set<String> CLIENT_APIS = Set.of("s3", "native");

    private final MeterRegistry meters;
    private final Supplier<Amount> paid;
    private final Clock clock;
    private final Deque<Reading> readings = new ArrayDeque<>();

    private record Reading(
            Instant at,
            double requests,
            double errors,
            double received,
            double sent,
            Amount paid,
            Latencies reads,
            Latencies writes) {}

    /**
     * The traffic in the span of time that ends at {@code at}. A latency is absent if no request of that kind was
     * answered in it.
     */
    record Span(
            Instant at,
            double seconds,
            double requestsPerSecond,
            double errorsPerSecond,
            double receivedBytesPerSecond,
            double sentBytesPerSecond,
            long paidPerHour,
            @Nullable Double readMedianMillis,
            @Nullable Double readP99Millis,
            @Nullable Double writeMedianMillis) {}

    record History(Span total, List<Span> samples) {}

    /** @param paid returns the total spent on reads since this replica started */
    public TrafficHistory(MeterRegistry meters, Supplier<Amount> paid, Clock clock) {
        this.meters = meters;
        this.paid = paid;
        this.clock = clock;
        readings.add(read());
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/traffic", _ -> history());
    }

    public synchronized void sample() {
        readings.add(read());
        if (readings.size() > MAX_READINGS) {
            readings.remove();
        }
    }

    private synchronized History history() {
        List<Reading> all = List.copyOf(readings);
        return new History(
                between(all.getFirst(), all.getLast()),
                IntStream.range(1, all.size())
                        .mapToObj(i -> between(all.get(i - 1), all.get(i)))
                        .toList());
    }

    private static Span between(Reading first, Reading last) {
        double seconds = Math.max(1, Duration.between(first.at(), last.at()).toMillis()) / 1000.0;
        Latencies reads = last.reads().since(first.reads());
        return new Span(
                last.at(),
                seconds,
                (last.requests() - first.requests()) / seconds,
                (last.errors() - first.errors()) / seconds,
                (last.received() - first.received()) / seconds,
                (last.sent() - first.sent()) / seconds,
                Math.round(last.paid().beyond(first.paid()).nanos() / seconds * 3600),
                reads.quantile(0.5),
                reads.quantile(0.99),
                last.writes().since(first.writes()).quantile(0.5));
    }

    private Reading read() {
        return new Reading(
                clock.instant(),
                sum(ofClients("shelby.requests")),
                sum(ofClients("shelby.requests").tag("status", "5xx")),
                sum(ofClients("shelby.received.bytes")),
                sum(ofClients("shelby.sent.bytes")),
                paid.get(),
                latencies("GET"),
                latencies("PUT"));
    }

    private Latencies latencies(String method) {
        return Latencies.of(ofClients("shelby.request.latency").tag("method", method).timers().stream()
                .map(Timer::takeSnapshot)
                .toList());
    }

    private Search ofClients(String name) {
        return meters.find(name).tag("api", CLIENT_APIS::contains);
    }

    private static double sum(Search search) {
        return search.counters().stream().mapToDouble(Counter::count).sum();
    }
}
