package io.shelby4j.benchmarks.chain;

import static io.shelby4j.testkit.TestChain.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.postgres.LocalPostgres;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import reactor.core.publisher.Mono;

/** A localnet, PostgreSQL, an indexer and a paying client. Everything is synced to disk, signed and verified. */
final class Network implements AutoCloseable {
    static final int BATCH = 50;
    static final Duration LIFETIME = Duration.ofDays(30);
    static final Duration TIMEOUT = Duration.ofMinutes(10);

    final TestChain chain;
    final ShelbyAccount owner;
    final Catalog catalog;

    private final LocalPostgres postgres;
    private final Database database;
    private final Map<String, Object> indexerSettings = new HashMap<>();
    private ServiceHost indexer;

    /** Opens the network in the folder, or makes one. */
    Network(Path folder) {
        chain = new TestChain(folder.resolve("ledger"));
        owner = chain.contract().as(KeyFile.readOrCreate(folder.resolve("owner.key")));
        if (chain.version() == 0) {
            chain.addProviders(20);
            await(Faucet.fund(chain.faucetUrl(), chain.contract(), owner.address(), Amount.ofDollars(1000)));
        }
        postgres = LocalPostgres.start(folder.resolve("postgres"));
        database = new Database(postgres.settings());
        catalog = new Catalog(database.connections());
        indexerSettings.putAll(chain.asProperties());
        indexerSettings.putAll(postgres.settings().asProperties());
        indexerSettings.put("shelby.indexer.stream-url", chain.streamUrl());
        indexer = ServiceHost.start(CatalogIndexer.class, indexerSettings, chain.clock());
    }

    Mono<Committed<BlobRecord>> registerOne() {
        return chain.register(owner, UUID.randomUUID().toString(), LIFETIME);
    }

    /** Registers the batch of this number in one transaction. */
    Mono<?> registerBatch(int batch) {
        return owner.send(new BlobMetadata.RegisterMultipleBlobs(
                IntStream.range(batch * BATCH, (batch + 1) * BATCH)
                        .mapToObj(Network::name)
                        .toList(),
                chain.clock().instant().plus(LIFETIME),
                Collections.nCopies(BATCH, Bytes.of(TestChain.ROOT.toBytes())),
                Collections.nCopies(BATCH, 1),
                Collections.nCopies(BATCH, TestChain.SMALL.size()),
                (byte) 0,
                (byte) Encoding.COMPACT.code()));
    }

    /** Returns a blob's name. The names are random, like a gateway's, so they are scattered across the indexes. */
    static String name(int blob) {
        return UUID.nameUUIDFromBytes(Integer.toString(blob).getBytes(UTF_8)).toString();
    }

    void awaitCatalog() {
        catalog.awaitVersion(chain.version(), TIMEOUT).block();
    }

    void restartIndexer() {
        indexer.close();
        indexer = ServiceHost.start(CatalogIndexer.class, indexerSettings, chain.clock());
    }

    @Override
    public void close() {
        indexer.close();
        database.close();
        postgres.close();
        chain.close();
    }
}
