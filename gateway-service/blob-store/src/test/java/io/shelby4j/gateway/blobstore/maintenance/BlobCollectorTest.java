package io.shelby4j.gateway.blobstore.maintenance;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Incoming;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When a blob is deleted, and when it must not be. */
class BlobCollectorTest {
    private static final byte[] LARGE = noise(ContentWriter.INLINE_LIMIT_BYTES + 1);

    private TestBlobStore store;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        store = new TestBlobStore(folder);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void aBlobGoesOnlyWithItsLastExtent() {
        UUID source = store.put(LARGE);
        UUID copy = UUID.randomUUID();
        assertThat(Extents.share(store.database.sql(), source, copy)).isEqualTo(LARGE.length);

        store.delete(source);
        store.collect();
        assertThat(store.get(copy, 0, LARGE.length)).isEqualTo(LARGE);

        store.delete(copy);
        store.collect();
        assertNothingIsLeft();
    }

    @Test
    void anotherReplicasHoldKeepsABlobUntilThatReplicaFallsSilent() {
        UUID id = store.put(LARGE);
        BlobHolds elsewhere = store.replica(store.masterKeys).holds();
        Extents.find(store.database.sql(), id, 0, 1, elsewhere.open());
        elsewhere.publish();

        store.delete(id);
        store.collect();
        assertThat(store.blobs.files()).hasSize(1);

        store.database.jdbc().sql("UPDATE holds SET until = now()").update();
        store.collect();
        assertNothingIsLeft();
    }

    @Test
    void aBlobOutlivesItsLastExtentByTheGracePeriod() {
        BlobCollector collector =
                new BlobCollector(store.database, store.content.holds(), store.blobs, Duration.ofHours(1), false);
        store.delete(store.put(LARGE));

        collector.collect();
        assertThat(store.blobs.files()).hasSize(1);

        store.database
                .jdbc()
                .sql("UPDATE releases SET at = at - interval '61 minutes'")
                .update();
        collector.collect();
        assertNothingIsLeft();
    }

    @Test
    void aBlobThatIsBeingWrittenIsKeptAndOneThatFailedItsCheckIsDeleted() {
        ByteSource source = new ByteSource() {
            @Override
            public void readFully(byte[] target, int offset, int length) {}

            @Override
            public void verify() {
                store.collect();
                assertThat(store.blobs.files()).hasSize(1);
                throw new IllegalArgumentException("wrong digest");
            }
        };
        try (Hold hold = store.content.holds().open()) {
            assertThatThrownBy(() -> store.content.writer().write(Incoming.of(source, 2 << 20), null, hold))
                    .hasMessage("wrong digest");
        }

        store.collect();
        assertNothingIsLeft();
    }

    @Test
    void aDeletionThatFailsIsTriedAgain() {
        store.delete(store.put(LARGE));
        store.blobs.failWith(new NetworkException("the chain is down"));
        assertThatThrownBy(store::collect).hasMessage("the chain is down");

        store.blobs.failWith(null);
        store.collect();
        assertNothingIsLeft();
    }

    private void assertNothingIsLeft() {
        assertThat(store.blobs.files()).isEmpty();
        for (String table : List.of("blobs", "dead_blobs", "extents", "releases")) {
            assertThat(store.count(table)).as(table).isZero();
        }
    }
}
