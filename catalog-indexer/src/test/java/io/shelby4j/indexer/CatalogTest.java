package io.shelby4j.indexer;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.CatalogBehind;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.GatewayRegistry;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;

/** Tests the catalog's queries on data that the indexer wrote from a running chain. */
class CatalogTest {
    private static final Duration WEEK = Duration.ofDays(7);

    private static TestChain chain;
    private static IndexedCatalog indexed;
    private static List<AccountKey> providers;

    private final ShelbyAccount owner = chain.fundedAccount();

    @BeforeAll
    static void start(@TempDir Path folder) {
        chain = new TestChain(folder);
        indexed = new IndexedCatalog(chain).startStreaming();
        providers = chain.addProviders(20);
    }

    @AfterAll
    static void stop() {
        indexed.close();
        chain.close();
    }

    @Test
    void followsABlobThroughItsLifeAndKeepsItsTombstone() {
        BlobRecord registered =
                await(chain.register(owner, "life/é \"{,}\\", WEEK)).value();
        BlobId id = registered.id();
        assertThat(await(indexed.current().blob(id))).isEqualTo(registered);

        await(owner.commitBlob(id, TestChain.ROOT, chain.receipts(registered).subList(2, 15)));
        await(owner.renewBlob(registered.name(), registered.expiresAt().plus(WEEK)));
        BlobRecord ready = await(indexed.current().blob(id));
        assertThat(ready).isEqualTo(await(chain.contract().blob(id)));
        assertThat(ready.signed())
                .containsExactlyInAnyOrderElementsOf(Slot.all().subList(2, 15));

        long deletedAt = await(owner.deleteBlob(registered.name())).version();
        Catalog catalog = indexed.current();
        assertThat(await(catalog.blob(id)).state()).isEqualTo(BlobRecord.State.DELETED);
        assertThat(catalog.endedBetween(deletedAt - 1, deletedAt).toIterable()).containsExactly(id);
        assertThat(catalog.endedBetween(deletedAt, Long.MAX_VALUE).toIterable()).isEmpty();
        assertThat(catalog.blobs(List.of(id, new BlobId(1 << 30)))
                        .map(BlobRecord::id)
                        .toIterable())
                .containsExactly(id);
    }

    @Test
    void expiredAndAbandonedBlobsAreDue() {
        BlobId shortLived =
                chain.store(owner, "shortLived", Duration.ofHours(1)).id();
        BlobId abandoned =
                await(chain.register(owner, "abandoned", WEEK)).value().id();
        BlobId kept = chain.store(owner, "kept", WEEK).id();
        assertThat(due()).doesNotContain(shortLived, abandoned, kept);

        chain.clock().advance(Duration.ofHours(25));
        assertThat(due()).containsSubsequence(shortLived, abandoned).doesNotContain(kept);
        assertThat(await(owner.expireBlobs(List.of(shortLived, abandoned, kept)))
                        .value())
                .isEqualTo(2);
        assertThat(due()).doesNotContain(shortLived, abandoned);
        assertThat(await(indexed.current().blob(shortLived)).state()).isEqualTo(BlobRecord.State.EXPIRED);
    }

    @Test
    void twentyProvidersAllHoldSlots() {
        Set<Address> holders = new HashSet<>();
        for (long id = 0; id < 5; id++) {
            List<Address> slots = await(indexed.current().group(new GroupId(id))).slots().stream()
                    .map(Provider::address)
                    .toList();
            assertThat(slots)
                    .isEqualTo(await(chain.contract().group(new GroupId(id))).slots());
            holders.addAll(slots);
        }
        assertThat(holders)
                .containsExactlyInAnyOrderElementsOf(
                        providers.stream().map(AccountKey::address).toList());
        assertThat(indexed.catalog.providers().toIterable()).hasSize(20);
    }

    @Test
    void providerWithAMalformedUrlCanStillBeRead() {
        AccountKey key = providers.getFirst();
        await(chain.contract().as(key).send(new Membership.UpdateProvider("http://%%|", 1L << 44)));

        Provider provider = await(indexed.current().provider(key.address()));
        assertThat(provider.url().getHost()).endsWith(".invalid");
        assertThat(provider.publicKey()).isEqualTo(key.publicKey());
    }

    @Test
    void knowsWhoIsAGateway() {
        await(owner.registerGateway());
        assertThat(await(indexed.current().isGateway(owner.address()))).isTrue();

        await(owner.send(new GatewayRegistry.DeregisterGateway()));
        assertThat(await(indexed.current().isGateway(owner.address()))).isFalse();
    }

    @Test
    void everyOneOfManyWritersSeesItsOwnWrite() {
        Flux<BlobRecord> seen = Flux.range(0, 400)
                .flatMap(
                        i -> chain.register(owner, "many/" + i, WEEK)
                                .flatMap(done -> indexed.catalog
                                        .awaitVersion(done.version(), Duration.ofSeconds(30))
                                        .then(indexed.catalog.blob(done.value().id()))),
                        50);

        assertThat(await(seen.count())).isEqualTo(400);
    }

    @Test
    void beforeTheIndexerHasRunTheCatalogIsEmptyAndWaitingFailsPlainly() {
        try (IndexedCatalog unstarted = new IndexedCatalog(chain)) {
            assertThat(await(unstarted.catalog.version())).isEqualTo(-1);
            assertThat(unstarted.catalog.blob(new BlobId(0)).blockOptional()).isEmpty();
            assertThatThrownBy(() -> unstarted
                            .catalog
                            .awaitVersion(1, Duration.ofMillis(50))
                            .block())
                    .isInstanceOf(CatalogBehind.class)
                    .hasMessageContaining("indexer is running");
        }
    }

    private List<BlobId> due() {
        return await(
                indexed.current().dueToExpire(chain.clock().instant(), 10_000).collectList());
    }
}
