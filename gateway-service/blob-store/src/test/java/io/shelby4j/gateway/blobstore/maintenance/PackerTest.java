package io.shelby4j.gateway.blobstore.maintenance;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Moving small extents out of the database, and rewriting the packs that waste space. */
class PackerTest {
    private static final int SIZE = 50_000;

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
        store.packer.rewriteWasteful();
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
            store.packer.rewriteWasteful();
            store.collect();
            assertThat(store.blobs.files()).hasSize(i < 16 ? i : 1);
        }
        for (int i = 1; i <= 16; i++) {
            assertThat(store.get(ids.get(i - 1), 0, i)).isEqualTo(noise(i));
        }
    }

    @Test
    void aPackHoldsAtMostOneChunkset() {
        IntStream.range(0, 21).forEach(_ -> store.put(noise(ContentWriter.INLINE_LIMIT_BYTES)));

        store.packer.packWaiting();

        assertThat(store.blobs.files())
                .hasSize(2)
                .allMatch(file -> file.toFile().length() <= BlobLayout.CHUNKSET_BYTES);
    }

    @Test
    void whileTheNetworkIsFullTheDatabaseTakesNoMoreBytes() {
        UUID waiting = store.put(noise(SIZE));
        store.blobs.failWith(new NetworkException(NetworkException.Kind.FULL, "full"));
        assertThatThrownBy(store.packer::packWaiting).hasMessage("full");

        assertThatThrownBy(() -> store.put(noise(1))).hasMessage("full");
        assertThat(store.get(waiting, 0, SIZE)).isEqualTo(noise(SIZE));

        store.packer.checkBacklog(); // Another replica's round has succeeded.
        store.put(noise(1));
        assertThat(Extents.countUnpacked(store.database.jdbc())).isEqualTo(2);
    }

    @Test
    void aDamagedRowDoesNotKeepTheOthersInTheDatabase() {
        UUID damaged = store.put(noise(10));
        UUID sound = store.put(noise(20));
        store.database
                .jdbc()
                .sql("UPDATE extents SET sealed_bytes = substring(sealed_bytes FOR 40) WHERE content = ?")
                .param(damaged)
                .update();

        store.packer.packWaiting();

        assertThat(store.blobs.bytes()).isEqualTo(DataKey.storedSize(20));
        assertThat(store.get(sound, 0, 20)).isEqualTo(noise(20));
    }
}
