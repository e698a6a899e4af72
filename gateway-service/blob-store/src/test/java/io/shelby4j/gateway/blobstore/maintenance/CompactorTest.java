package io.shelby4j.gateway.blobstore.maintenance;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Freeing the space of deleted data in blobs that are still in use. */
class CompactorTest {
    private static final int SIZE = 50_000;
    private static final int MIB = 1 << 20;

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
    void smallExtentsShareABlobAndAMostlyDeadPackIsRewritten() {
        List<UUID> ids =
                IntStream.range(0, 40).mapToObj(i -> store.put(noise(SIZE + i))).toList();
        store.packer.packWaiting();
        assertThat(store.blobs.files()).hasSize(1);
        assertThat(Extents.countUnpacked(store.database.jdbc())).isZero();

        UUID copy = UUID.randomUUID();
        Extents.share(store.database.sql(), ids.getFirst(), copy);
        ids.subList(2, 40).forEach(store::delete);
        store.collect();
        store.compactor.compact();
        store.collect();

        assertThat(store.blobs.bytes())
                .as("two extents, one of them shared")
                .isEqualTo(DataKey.storedSize(2 * SIZE + 1));
        assertThat(store.get(copy, 0, SIZE)).isEqualTo(noise(SIZE));
        assertThat(store.get(ids.get(1), 0, SIZE + 1)).isEqualTo(noise(SIZE + 1));
    }

    @Test
    void tinyPacksAreMergedOnceThereAreSixteen() {
        List<UUID> ids = new ArrayList<>();
        for (int i = 1; i <= 16; i++) {
            ids.add(store.put(noise(i)));
            store.packer.packWaiting();
            store.compactor.compact();
            store.collect();
            assertThat(store.blobs.files()).hasSize(i < 16 ? i : 1);
        }
        for (int i = 1; i <= 16; i++) {
            assertThat(store.get(ids.get(i - 1), 0, i)).isEqualTo(noise(i));
        }
    }

    @Test
    void aCopyOfOneByteDoesNotKeepALargeBlob() {
        byte[] bytes = noise(3 * MIB);
        UUID source = store.put(bytes);
        UUID copy = copy(source, MIB, MIB + 1);

        store.delete(source);
        compact();

        assertThat(store.blobs.bytes()).isEqualTo(DataKey.storedSize(1));
        assertThat(store.get(copy, 0, 1)).containsExactly(bytes[MIB]);
    }

    @Test
    void aRangeTooLargeForAPackGetsItsOwnBlobAndIsThenLeftAlone() {
        byte[] bytes = noise(23 * MIB);
        UUID source = store.put(bytes);
        UUID copy = copy(source, 5, 11 * MIB + 5);

        store.delete(source);
        compact();
        List<Path> files = store.blobs.files();
        compact();

        assertThat(store.blobs.bytes()).isEqualTo(DataKey.storedSize(11 * MIB));
        assertThat(store.blobs.files()).isEqualTo(files);
        assertThat(store.get(copy, 0, 11 * MIB)).isEqualTo(Arrays.copyOfRange(bytes, 5, 11 * MIB + 5));
    }

    @Test
    void aBlobThatIsHalfInUseIsNotRewritten() {
        UUID source = store.put(noise(2 * MIB));
        copy(source, 0, MIB);
        List<Path> files = store.blobs.files();

        store.delete(source);
        compact();

        assertThat(store.blobs.files()).isEqualTo(files);
    }

    @Test
    void aReadAndACopyThatBeganBeforeTheMoveFinishAfterIt() {
        byte[] bytes = noise(2 * MIB);
        UUID source = store.put(bytes);
        UUID first = copy(source, 10, 20);
        store.delete(source);
        UUID second = UUID.randomUUID();

        try (Hold hold = store.content.holds().open()) {
            store.collect();
            List<Slice> slices =
                    Extents.find(store.database.sql(), first, 0, 10, hold).orElseThrow();
            compact();
            try (ContentStream read = store.content.reader().read(slices, null)) {
                assertThat(read.next()).isEqualTo(ByteBuffer.wrap(bytes, 10, 10));
            }
            Extents.add(store.database.sql(), second, 0, store.content.writer().share(slices));
        }
        compact();

        assertThat(store.blobs.bytes())
                .as("the old blob is gone, and the two tiny packs are one")
                .isEqualTo(DataKey.storedSize(20));
        assertThat(store.get(first, 0, 10))
                .isEqualTo(store.get(second, 0, 10))
                .isEqualTo(Arrays.copyOfRange(bytes, 10, 20));
    }

    @Test
    void bytesUnderAClientsKeyAreMovedWithoutIt() {
        CustomerKey key = new CustomerKey(noise(32));
        UUID dead = store.put(noise(3 * SIZE));
        UUID keyed = store.put(noise(SIZE), key);
        store.packer.packWaiting();

        store.delete(dead);
        compact();

        assertThat(store.blobs.bytes()).isEqualTo(DataKey.storedSize(SIZE));
        assertThat(store.get(store.content, keyed, 17, SIZE, key)).isEqualTo(Arrays.copyOfRange(noise(SIZE), 17, SIZE));
    }

    @Test
    void aMoveThatFailsLeavesTheDataWhereItWas() {
        byte[] bytes = noise(2 * MIB);
        UUID source = store.put(bytes);
        UUID copy = copy(source, 0, 10);
        store.delete(source);
        store.collect();

        store.blobs.failWith(new NetworkException("down"));
        assertThatThrownBy(store.compactor::compact).hasMessage("down");
        store.blobs.failWith(null);
        store.collect();

        assertThat(store.get(copy, 0, 10)).isEqualTo(Arrays.copyOf(bytes, 10));
    }

    private UUID copy(UUID source, long start, long end) {
        UUID copy = UUID.randomUUID();
        try (Hold hold = store.content.holds().open()) {
            List<Slice> slices =
                    Extents.find(store.database.sql(), source, start, end, hold).orElseThrow();
            Extents.add(store.database.sql(), copy, 0, store.content.writer().share(slices));
        }
        return copy;
    }

    private void compact() {
        store.collect();
        store.compactor.compact();
        store.collect();
    }
}
