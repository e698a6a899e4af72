package io.shelby4j.benchmarks.chain;

import static io.shelby4j.testkit.TestChain.await;

import io.shelby4j.protocol.BlobId;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import reactor.core.publisher.Flux;

/**
 * Compares look-ups and restarts at 100,000 and at a million blobs, alternating between the two. The first argument is
 * a folder, in which the two networks are filled once and kept. If the second is {@code fill}, it only fills them.
 */
public final class ScaleReport {
    private static final List<Integer> SIZES = List.of(100_000, 1_000_000);

    private final Map<String, List<Timings>> results = new LinkedHashMap<>();
    private final Random random = new Random(1);
    private final List<Network> networks;

    private ScaleReport(List<Network> networks) {
        this.networks = networks;
    }

    public static void main(String[] args) {
        try (Network small = new Network(Path.of(args[0], "small"));
                Network large = new Network(Path.of(args[0], "large"))) {
            fill(small, SIZES.getFirst());
            fill(large, SIZES.getLast());
            if (args.length == 1) {
                new ScaleReport(List.of(small, large)).run();
            }
        }
    }

    private static void fill(Network network, int blobs) {
        Flux.range(0, blobs / Network.BATCH)
                .filterWhen(batch -> network.chain
                        .contract()
                        .blob(network.owner.address(), Network.name(batch * Network.BATCH))
                        .map(_ -> false)
                        .defaultIfEmpty(true))
                .flatMap(network::registerBatch, 4)
                .blockLast();
        network.awaitCatalog();
    }

    private void run() {
        for (int round = 0; round < 2; round++) {
            results.clear(); // The first round warms up.
            measure(
                    "view by name",
                    3000,
                    (network, blob) ->
                            await(network.chain.contract().blob(network.owner.address(), Network.name(blob))));
            measure("catalog by id", 3000, (network, blob) -> await(network.catalog.blob(new BlobId(blob))));
            measure(
                    "catalog, due to expire",
                    500,
                    (network, _) ->
                            network.catalog.dueToExpire(Instant.now(), 100).blockLast());
            measure("registration", 500, (network, _) -> await(network.registerOne()));
            measure("localnet restart, to a commit", 5, (network, _) -> {
                network.chain.restart();
                await(network.registerOne());
            });
            measure("indexer restart, to a new row", 5, (network, _) -> {
                network.restartIndexer();
                await(network.registerOne());
                network.awaitCatalog();
            });
        }
        System.out.printf("%-30s %,9d %,10d  ratio%n", "median ms, by blobs", SIZES.getFirst(), SIZES.getLast());
        results.forEach((work, timings) -> {
            double small = timings.getFirst().millisAt(50);
            double large = timings.getLast().millisAt(50);
            System.out.printf("%-30s %9.2f %10.2f %6.2f%n", work, small, large, large / small);
        });
    }

    private void measure(String work, int times, ObjIntConsumer<Network> onBlob) {
        List<Timings> timings = List.of(new Timings(), new Timings());
        for (int turn = 0; turn < 2 * times; turn++) {
            Network network = networks.get(turn % 2);
            int blob = random.nextInt(SIZES.get(turn % 2));
            timings.get(turn % 2).time(() -> onBlob.accept(network, blob));
        }
        results.put(work, timings);
    }
}
