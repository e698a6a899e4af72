package io.shelby4j.benchmarks.chain;

import static io.shelby4j.testkit.TestChain.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;

/**
 * Look-ups and restarts at a million blobs against 100,000, by turns in one run. The first argument is a folder, in which
 * the two networks are filled once and kept; a second, {@code fill}, stops after that.
 */
public final class ScaleReport {
    private static final List<Integer> SIZES = List.of(100_000, 1_000_000);
    private static final int BATCH = 125;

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
        Instant expiry = Instant.now().plus(Network.LIFETIME);
        Flux.range(0, blobs / BATCH)
                .flatMap(
                        batch -> {
                            List<String> names = IntStream.range(batch * BATCH, (batch + 1) * BATCH)
                                    .mapToObj(ScaleReport::name)
                                    .toList();
                            Call call = new BlobMetadata.RegisterMultipleBlobs(
                                    names,
                                    expiry,
                                    Collections.nCopies(BATCH, Bytes.of(TestChain.ROOT.toBytes())),
                                    Collections.nCopies(BATCH, 1),
                                    Collections.nCopies(BATCH, 1000L),
                                    (byte) 0,
                                    (byte) 1);
                            return network.chain
                                    .contract()
                                    .blob(network.owner.address(), names.getFirst())
                                    .hasElement()
                                    .filter(there -> !there)
                                    .flatMap(_ -> network.owner.send(call));
                        },
                        4)
                .blockLast();
        network.awaitCatalog();
    }

    private void run() {
        for (int round = 0; round < 2; round++) {
            results.clear(); // The first round warms up.
            measure(
                    "view by name",
                    3000,
                    (network, blob) -> await(network.chain.contract().blob(network.owner.address(), name(blob))));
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

    /** Scattered, as a gateway's names are. */
    private static String name(int blob) {
        return UUID.nameUUIDFromBytes(Integer.toString(blob).getBytes(UTF_8)).toString();
    }
}
