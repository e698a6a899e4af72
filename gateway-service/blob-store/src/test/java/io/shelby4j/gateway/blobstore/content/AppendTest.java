package io.shelby4j.gateway.blobstore.content;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.append.Placed;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where appended bytes go, and that they come back. */
class AppendTest {
    private static final int MIB = 1 << 20;

    private TestBlobStore store;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        store = new TestBlobStore(folder);
        store.blobs.enableOpenBlobs(6400);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void objectsAtEveryBoundaryShareOneBlobAndComeBack() {
        int piece = AppendPipeline.PIECE_BYTES;
        for (int size : List.of(
                ContentWriter.INLINE_LIMIT_BYTES + 1,
                piece - 1,
                piece,
                piece + 1,
                Appends.MAX_BYTES,
                Appends.MAX_BYTES + 1)) {
            byte[] bytes = noise(size);
            for (UUID id : List.of(store.put(bytes), putUnsized(bytes))) {
                assertThat(Arrays.mismatch(store.get(id, 0, size), bytes))
                        .as("%d bytes", size)
                        .isEqualTo(-1);
                assertThat(store.get(id, size - 3, size)).isEqualTo(Arrays.copyOfRange(bytes, size - 3, size));
            }
        }

        assertThat(store.blobs.files()).hasSize(1);
        assertThat(store.count("extents"))
                .as("full stripes join the stripe after them")
                .isEqualTo(12);
    }

    @Test
    void aBodyOfUnknownLengthThatTurnsOutSmallIsStoredInline() {
        UUID id = putUnsized(noise(1000));

        assertThat(store.blobs.files()).isEmpty();
        assertThat(store.get(id, 0, 1000)).isEqualTo(noise(1000));
    }

    @Test
    void writesThatArriveWhileOthersAreInFlightShareAStripe() {
        CompletableFuture<Void> providers = new CompletableFuture<>();
        AtomicInteger stripes = new AtomicInteger();
        store.blobs.gateAppends(() -> {
            stripes.incrementAndGet();
            return providers;
        });
        Appends appends = new Appends(store.pool);
        Supplier<CompletableFuture<Optional<Placed>>> write =
                () -> appends.append(List.of(ByteBuffer.wrap(noise(100))), null, _ -> {});
        for (int lone = 1; lone <= 2; lone++) {
            var _ = write.get();
            await().until(stripes::get, Predicate.isEqual(lone));
        }
        List<CompletableFuture<Optional<Placed>>> waiting =
                Stream.generate(write).limit(10).toList();

        providers.complete(null);

        assertThat(waiting).map(placed -> placed.join().orElseThrow().run()).containsOnly(new Run(2, 1));
        assertThat(waiting).map(placed -> placed.join().orElseThrow().offset()).doesNotHaveDuplicates();
    }

    @Test
    void severalStripesOfOneBodyAreInFlightAtOnce() {
        CompletableFuture<Void> providers = new CompletableFuture<>();
        AtomicInteger stripes = new AtomicInteger();
        store.blobs.gateAppends(() -> {
            if (stripes.incrementAndGet() == 3) {
                providers.complete(null);
            }
            return providers.orTimeout(1, TimeUnit.MINUTES);
        });
        byte[] bytes = noise(25 * MIB);

        assertThat(Arrays.mismatch(store.get(store.put(bytes), 0, bytes.length), bytes))
                .isEqualTo(-1);
    }

    @Test
    void aStripeThatMissesItsQuorumIsWrittenToAnotherBlobAndTheKeyStreamGoesOn() {
        AtomicInteger stripes = new AtomicInteger();
        store.blobs.gateAppends(() -> stripes.incrementAndGet() == 2
                ? CompletableFuture.failedFuture(new NetworkException("too few"))
                : CompletableFuture.completedFuture(true));
        CustomerKey key = new CustomerKey(noise(32));
        byte[] bytes = noise(25 * MIB);

        UUID id = store.put(bytes, key);
        store.pool.closeAll();

        assertThat(Arrays.mismatch(store.get(store.content, id, 0, bytes.length, key), bytes))
                .isEqualTo(-1);
        assertThat(store.get(store.content, id, 21 * MIB, 21 * MIB + 9, key))
                .isEqualTo(Arrays.copyOfRange(bytes, 21 * MIB, 21 * MIB + 9));
        assertThat(store.database
                        .jdbc()
                        .sql("SELECT size FROM blobs")
                        .query(Long.class)
                        .list())
                .as("the first ends at its last acknowledged stripe")
                .hasSize(2)
                .contains((long) Appends.MAX_BYTES);
        assertThat(store.blobs.openBlobs()).isEmpty();
    }

    @Test
    void aWriteThatFailsInThreeBlobsIsRefusedAndLeavesNothing() {
        store.blobs.gateAppends(() -> CompletableFuture.failedFuture(new NetworkException("too few")));

        assertThatThrownBy(() -> store.put(noise(MIB)))
                .isInstanceOf(NetworkException.class)
                .hasMessage("too few");
        assertThat(store.blobs.files()).hasSize(3);
        store.pool.closeDue();
        store.collect();

        assertThat(store.blobs.files()).isEmpty();
    }

    @Test
    void withoutSpareMemoryABodyIsStillWrittenAndAllMemoryComesBack() {
        byte[] bytes = noise(13 * MIB);
        int half = 128 * MIB;
        try (HeapBudget.Share _ = store.heap.take(half)) {
            assertThat(Arrays.mismatch(store.get(store.put(bytes), 0, bytes.length), bytes))
                    .isEqualTo(-1);
        }
        assertThat(store.count("extents")).as("stripes of at most two pieces").isGreaterThan(6);

        store.put(bytes);

        assertThat(store.heap.tryTakeSpare(half)).isTrue();
    }

    @Test
    void aLargeBodyGetsABlobOfItsOwnWhichNeedsNoCompactionToBeFreed() {
        store.pool.registerSpares();
        UUID large = store.put(new byte[64 * MIB]);
        UUID small = store.put(noise(MIB));

        store.delete(large);
        store.pool.closeDue();
        store.collect();

        assertThat(store.blobs.bytes()).isLessThan(2 * MIB);
        assertThat(store.get(small, 0, MIB)).isEqualTo(noise(MIB));
    }

    @Test
    void underLoadSmallObjectsBypassTheDatabase() {
        store.pool.registerSpares();
        int size = 256 << 10;
        List<UUID> ids =
                Stream.generate(() -> store.put(noise(size))).limit(100).toList();

        assertThat(Extents.countUnpacked(store.database.jdbc())).isBetween(10L, 50L);
        assertThat(store.get(ids.getLast(), 0, size)).isEqualTo(noise(size));
    }

    private UUID putUnsized(byte[] bytes) {
        ByteArrayInputStream stream = new ByteArrayInputStream(bytes);
        Incoming body = new Incoming() {
            @Override
            public OptionalLong declaredLength() {
                return OptionalLong.empty();
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                return stream.readNBytes(target, offset, length);
            }

            @Override
            public void verify() {
                assertThat(stream.available()).isZero();
            }
        };
        UUID id = UUID.randomUUID();
        try (Hold hold = store.content.holds().open()) {
            Extents.add(store.database.sql(), id, 0, store.content.writer().write(body, null, hold));
        }
        return id;
    }
}
