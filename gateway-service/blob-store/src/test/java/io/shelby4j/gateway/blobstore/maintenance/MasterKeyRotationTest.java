package io.shelby4j.gateway.blobstore.maintenance;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.EncryptedColumn;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MasterKeyRotationTest {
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
    void theNewKeyAloneOpensEverythingAndNoBlobIsRewritten() throws IOException {
        byte[] large = noise(ContentWriter.INLINE_LIMIT_BYTES + 1);
        UUID inBlob = store.put(large);
        List<UUID> inRows =
                IntStream.range(0, 20).mapToObj(_ -> store.put(noise(5))).toList();
        store.database
                .jdbc()
                .sql("CREATE TABLE notes (id int PRIMARY KEY, secret bytea)")
                .update();
        store.database
                .jdbc()
                .sql("INSERT INTO notes VALUES (1, ?)")
                .param(store.masterKeys.encrypt(noise(7)))
                .update();
        byte[] blob = Files.readAllBytes(store.blobs.files().getFirst());
        String fresh = MasterKeys.newLine();
        MasterKeys both = keys(fresh + Files.readString(store.keyFile()));
        MasterKeys alone = keys(fresh);

        assertThatThrownBy(rotation(alone)::requireEveryKey).hasMessageContaining("put that key back");
        assertThat(rotation(both).remaining()).isEqualTo(22);
        rotation(both).reencryptAll();

        assertThat(rotation(both).remaining()).isZero();
        rotation(alone).requireEveryKey();
        ContentStore restarted = store.replica(alone);
        assertThat(store.get(restarted, inBlob, 0, large.length, null)).isEqualTo(large);
        inRows.forEach(id -> assertThat(store.get(restarted, id, 0, 5, null)).isEqualTo(noise(5)));
        assertThat(alone.decrypt(store.database
                        .jdbc()
                        .sql("SELECT secret FROM notes")
                        .query(byte[].class)
                        .single()))
                .isEqualTo(noise(7));
        assertThat(store.blobs.files())
                .singleElement()
                .satisfies(file -> assertThat(file).hasBinaryContent(blob));
    }

    private MasterKeyRotation rotation(MasterKeys keys) {
        return new MasterKeyRotation(store.database, keys, List.of(new EncryptedColumn("notes", "id", "secret")));
    }

    private MasterKeys keys(String lines) throws IOException {
        return MasterKeys.read(Files.writeString(store.keyFile(), lines));
    }
}
