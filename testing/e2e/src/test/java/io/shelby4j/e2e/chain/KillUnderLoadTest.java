package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.NodeUnreachable;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.testkit.TestChain;
import io.shelby4j.testkit.TestDatabase;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.util.retry.Retry;

class KillUnderLoadTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final int WRITERS = 16;

    private final DatabaseSettings live = TestDatabase.create();
    private final Queue<BlobRecord> acknowledged = new ConcurrentLinkedQueue<>();
    private final Semaphore progress = new Semaphore(0);
    private final Sinks.Many<String> names = Sinks.many().unicast().onBackpressureBuffer();

    @Test
    void nothingAcknowledgedIsLostNothingIsAppliedTwiceAndARebuiltCatalogIsTheSame(@TempDir Path folder)
            throws Exception {
        TestChain chain = new TestChain(folder);
        chain.addProviders(16);
        AccountKey key = chain.fundedKey();
        chain.close();
        Map<String, Object> nodeSettings = Map.of(
                "server.port", chain.faucetUrl().getPort(),
                "shelby.localnet.grpc-port", chain.streamUrl().getPort(),
                "shelby.localnet.data", folder,
                "shelby.localnet.admin", key.address());

        try (ServiceProcess node = new ServiceProcess("localnet", nodeSettings).start();
                ServiceProcess indexer = new ServiceProcess("catalog-indexer", indexerSettings(chain, live)).start();
                ShelbyContract contract = ShelbyContract.connect(chain.chainSettings())) {
            Future<Long> load = load(contract.as(key));
            for (ServiceProcess victim : List.of(node, indexer, node)) {
                startWrites();
                victim.kill();
                victim.start();
            }
            startWrites();
            names.emitComplete(Sinks.EmitFailureHandler.FAIL_FAST);
            assertThat(load.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS)).isEqualTo(800);

            List<BlobRecord> written = acknowledged.stream()
                    .sorted(Comparator.comparingLong(blob -> blob.id().value()))
                    .toList();
            assertThat(written.getLast().id().value())
                    .as("no registration that nobody was told of")
                    .isEqualTo(written.size() - 1);
            assertThat(await(Flux.fromIterable(written)
                            .flatMapSequential(blob -> contract.blob(blob.id()), WRITERS)
                            .collectList()))
                    .isEqualTo(written);

            long head = await(contract.node().head()).version();
            DatabaseSettings fresh = TestDatabase.create();
            try (var _ = ServiceHost.start(CatalogIndexer.class, indexerSettings(chain, fresh), Clock.systemUTC())) {
                assertThat(blobsIn(live, head, written)).containsExactlyInAnyOrderElementsOf(written);
                assertThat(blobsIn(fresh, head, written)).hasSameSizeAs(written);
                assertThat(rowsOf(fresh)).isEqualTo(rowsOf(live));
            }
        }
    }

    /**
     * Registers a blob for each name. A call is retried only if the node was unreachable, in which case nothing was
     * sent. If a call that had taken effect were repeated, it would fail because its name is taken.
     */
    private Future<Long> load(ShelbyAccount owner) {
        Instant expiry = Instant.now().plus(Duration.ofDays(1));
        return names.asFlux()
                .flatMap(
                        name -> owner.registerBlob(name, TestChain.SMALL, null, expiry)
                                .retryWhen(Retry.max(5).filter(NodeUnreachable.class::isInstance)),
                        WRITERS)
                .doOnNext(done -> {
                    acknowledged.add(done.value());
                    progress.release();
                })
                .count()
                .toFuture();
    }

    /** Starts 200 writes, and returns with about half of them still to go. */
    private void startWrites() throws InterruptedException {
        progress.drainPermits();
        for (int i = 0; i < 200; i++) {
            names.emitNext(UUID.randomUUID().toString(), Sinks.EmitFailureHandler.FAIL_FAST);
        }
        assertThat(progress.tryAcquire(100, TIMEOUT.toSeconds(), TimeUnit.SECONDS))
                .as("the load goes on")
                .isTrue();
    }

    private static Map<String, Object> indexerSettings(TestChain chain, DatabaseSettings database) {
        Map<String, Object> settings = new HashMap<>(chain.asProperties());
        settings.putAll(database.asProperties());
        settings.put("shelby.indexer.stream-url", chain.streamUrl());
        return settings;
    }

    private static List<BlobRecord> blobsIn(DatabaseSettings settings, long version, List<BlobRecord> wanted) {
        try (Database database = new Database(settings)) {
            Catalog catalog = new Catalog(database.connections());
            return await(catalog.awaitVersion(version, TIMEOUT)
                    .thenMany(catalog.blobs(wanted.stream().map(BlobRecord::id).toList()))
                    .collectList());
        }
    }

    private static List<String> rowsOf(DatabaseSettings settings) {
        try (Database database = new Database(settings)) {
            return TestDatabase.rows(database, Catalog.SCHEMA);
        }
    }
}
