package io.shelby4j.benchmarks.chain;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.gateway.blobstore.transfer.BlobBatches;
import io.shelby4j.host.Parallel;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Measures how long a gateway takes to renew and to delete many blobs, on a chain as slow as Aptos. The argument is an empty folder. */
public final class BatchReport {
    private static final int BLOBS = 10_000;

    /** The gateway's workers take this many blobs from the database at a time. */
    private static final int PAGE = 500;

    private BatchReport() {}

    public static void main(String[] args) {
        Path ledger = Path.of(args[0], "ledger");
        Path keyFile = Path.of(args[0], "owner.key");
        List<UUID> names = Stream.generate(UUID::randomUUID).limit(BLOBS).toList();
        try (TestChain chain = new TestChain(ledger)) {
            chain.addProviders(20);
            ShelbyAccount owner = chain.contract().as(chain.fundedKey(keyFile));
            Parallel.forEach(names, 64, name -> chain.store(owner, name.toString(), Network.LIFETIME));
        }
        try (TestChain chain = new TestChain(ledger, Map.of("shelby.localnet.finality", "750ms"))) {
            BlobBatches batches =
                    new BlobBatches(new BlockingAccount(chain.contract().as(KeyFile.read(keyFile))));
            Instant later = chain.clock().instant().plus(Network.LIFETIME.multipliedBy(2));
            measure("renewing", chain, names, page -> {
                if (batches.renew(page, later).size() != page.size()) {
                    throw new IllegalStateException("a blob was not renewed");
                }
            });
            measure("deleting", chain, names, batches::delete);
        }
    }

    private static void measure(String name, TestChain chain, List<UUID> names, Consumer<List<UUID>> work) {
        long version = chain.version();
        long start = System.nanoTime();
        names.stream().gather(Gatherers.windowFixed(PAGE)).forEach(work);
        System.out.printf(
                "%s %d blobs: %.0f s, in %d transactions%n",
                name, names.size(), (System.nanoTime() - start) / 1e9, chain.version() - version);
    }
}
