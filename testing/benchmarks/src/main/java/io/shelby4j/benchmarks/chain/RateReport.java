package io.shelby4j.benchmarks.chain;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Measures registrations a second, with one in each transaction, and how far the catalog lags behind them. The argument
 * is an empty folder.
 */
public final class RateReport {
    private static final Duration WARM_UP = Duration.ofSeconds(65);
    private static final Duration RUN = Duration.ofSeconds(8);

    private RateReport() {}

    public static void main(String[] args) {
        try (Network network = new Network(Path.of(args[0]))) {
            // Warm up with one writer, which leaves a core free for the JIT compiler.
            load(network, 1, WARM_UP, new Timings(), new Timings());
            System.out.println("writers  registrations/s  commit ms (p50, p99)  catalog lag ms (p50, p99)");
            for (int writers : List.of(1, 16, 256)) {
                Timings commits = new Timings();
                Timings lags = new Timings();
                Duration took = load(network, writers, RUN, commits, lags);
                System.out.printf(
                        "%7d %16.0f %11.1f %9.1f %16.1f %9.1f%n",
                        writers,
                        commits.count() * 1000.0 / took.toMillis(),
                        commits.millisAt(50),
                        commits.millisAt(99),
                        lags.millisAt(50),
                        lags.millisAt(99));
            }
            System.out.printf(
                    "in batches of %d: %.0f registrations/s, catalog included%n",
                    Network.BATCH, batchedPerSecond(network));
        }
        System.out.printf("peer: one core signs and verifies %.0f times a second%n", signaturesPerSecond());
    }

    /**
     * Runs the writers. The lag is the time from when a commit returns until the catalog has it. Writers do not wait
     * for the catalog.
     */
    private static Duration load(Network network, int writers, Duration span, Timings commits, Timings lags) {
        long start = System.nanoTime();
        Mono<Long> write = Mono.defer(() -> {
            long sent = System.nanoTime();
            return network.registerOne().doOnNext(_ -> commits.addSince(sent)).map(Committed::version);
        });
        Flux.range(0, writers)
                .flatMap(_ -> write.repeat(() -> System.nanoTime() - start < span.toNanos()), writers)
                .flatMap(
                        version -> {
                            long committed = System.nanoTime();
                            return network.catalog
                                    .awaitVersion(version, Network.TIMEOUT)
                                    .doOnSuccess(_ -> lags.addSince(committed));
                        },
                        100_000)
                .blockLast();
        return Duration.ofNanos(System.nanoTime() - start);
    }

    private static double batchedPerSecond(Network network) {
        int batches = 400;
        long start = System.nanoTime();
        Flux.range(0, batches).flatMap(batch -> network.registerBatch(batch), 4).blockLast();
        network.awaitCatalog();
        return batches * Network.BATCH * 1e9 / (System.nanoTime() - start);
    }

    /** Measures signing and verifying alone, which every registration needs. */
    private static double signaturesPerSecond() {
        AccountKey key = AccountKey.generate(new SecureRandom());
        byte[] message = new byte[256];
        Timings timings = new Timings();
        for (int i = 0; i < 5000; i++) {
            timings.time(() -> {
                if (!key.publicKey().verifies(message, key.sign(message))) {
                    throw new IllegalStateException("a signature did not verify");
                }
            });
        }
        return 1000 / timings.millisAt(50);
    }
}
