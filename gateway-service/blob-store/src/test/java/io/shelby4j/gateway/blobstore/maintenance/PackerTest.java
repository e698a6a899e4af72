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
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Moving small extents out of the database. */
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

        assertThatThrownBy(() -> store.put(noise(1)))
                .isInstanceOfSatisfying(
                        NetworkException.class,
                        refusal -> assertThat(refusal.kind()).isEqualTo(NetworkException.Kind.FULL));
        assertThat(store.get(waiting, 0, SIZE)).isEqualTo(noise(SIZE));

        store.packer.clearFailure(); // Another replica's round has succeeded.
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

    @Test
    void betweenRoundsOnlyFullPacksAreWritten() {
        IntStream.range(0, 19).forEach(_ -> store.put(noise(ContentWriter.INLINE_LIMIT_BYTES)));
        store.packer.packFull();
        assertThat(store.blobs.files()).isEmpty();

        IntStream.range(0, 20).forEach(_ -> store.put(noise(ContentWriter.INLINE_LIMIT_BYTES)));
        store.packer.packFull();
        assertThat(store.blobs.files()).hasSize(2);
        assertThat(Extents.countUnpacked(store.database.jdbc())).isOne();
    }

    @Test
    void afterAFailureOnlyTheRegularRoundsTryAndWithOnePack() {
        IntStream.range(0, 39).forEach(_ -> store.put(noise(ContentWriter.INLINE_LIMIT_BYTES)));
        store.blobs.failWith(new NetworkException("down"));
        assertThatThrownBy(store.packer::packFull).hasMessage("down");
        long attempts = store.count("blobs");

        store.packer.packFull();
        assertThatThrownBy(store.packer::packWaiting).hasMessage("down");
        assertThat(store.count("blobs")).isEqualTo(attempts + 1);

        store.blobs.failWith(null);
        store.packer.packWaiting();
        assertThat(Extents.countUnpacked(store.database.jdbc())).isZero();
    }
}
