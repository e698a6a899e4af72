package io.shelby4j.gateway.blobstore.content;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writing bytes as extents, and reading ranges of them back. */
class ContentTest {
    private static final int INLINE = ContentWriter.INLINE_LIMIT_BYTES;
    private static final int SEGMENT = DataKey.PLAIN_SEGMENT_BYTES;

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
    void everyRangeComesBackWhereverTheBytesAreKept() {
        Random random = new Random(1);
        for (int size : List.of(1, SEGMENT, SEGMENT + 1, INLINE, INLINE + 1, BlobLayout.CHUNKSET_BYTES + 1)) {
            for (CustomerKey key : Arrays.asList(null, new CustomerKey(noise(32)))) {
                byte[] bytes = noise(size);
                UUID id = store.put(bytes, key);
                assertThat(store.get(store.content, id, 0, size, key)).isEqualTo(bytes);
                for (int i = 0; i < 10; i++) {
                    int start = random.nextInt(size);
                    int end = start + 1 + random.nextInt(Math.min(size - start, 3 * SEGMENT));
                    assertThat(store.get(store.content, id, start, end, key))
                            .as("%d to %d of %d", start, end, size)
                            .isEqualTo(Arrays.copyOfRange(bytes, start, end));
                }
            }
        }
    }

    @Test
    void onlyBytesAboveTheInlineLimitGetABlobOfTheirOwn() {
        store.put(noise(INLINE));
        assertThat(store.blobs.files()).isEmpty();

        store.put(noise(INLINE + 1));
        assertThat(store.blobs.bytes()).isEqualTo(DataKey.storedSize(INLINE + 1));
    }

    @Test
    void noPlaintextReachesARowOrABlob() throws IOException {
        String marker = "plaintext-marker";
        store.put(marker.getBytes(UTF_8));
        store.put(marker.repeat(100_000).getBytes(UTF_8));

        byte[] row = store.database
                .jdbc()
                .sql("SELECT sealed_bytes FROM extents WHERE blob IS NULL")
                .query(byte[].class)
                .single();
        assertThat(new String(row, ISO_8859_1)).doesNotContain(marker);
        assertThat(Files.readString(store.blobs.files().getFirst(), ISO_8859_1).contains(marker))
                .isFalse();
    }

    @Test
    void theMasterKeyAloneDoesNotOpenBytesUnderAClientsKey() {
        UUID id = store.put(noise(100), new CustomerKey(noise(32)));

        assertThat(store.get(id, 0, 100)).isNotEqualTo(noise(100));
    }

    @Test
    void aChangedByteFailsTheReadOfItsSegmentAndOfNoOther() throws IOException {
        byte[] bytes = noise(INLINE + 1);
        UUID id = store.put(bytes);
        Path file = store.blobs.files().getFirst();
        byte[] stored = Files.readAllBytes(file);
        stored[DataKey.SEGMENT_BYTES] ^= 1;
        Files.write(file, stored);

        assertThat(store.get(id, 0, SEGMENT)).isEqualTo(Arrays.copyOf(bytes, SEGMENT));
        assertThatThrownBy(() -> store.get(id, 0, SEGMENT + 1)).isInstanceOf(NetworkException.class);
    }

    @Test
    void joinedPartsReadAsOneRunInTheOrderOfTheirNumbers() {
        byte[] whole = noise(INLINE + 101);
        UUID id = UUID.randomUUID();
        addPart(id, 7, Arrays.copyOfRange(whole, INLINE + 1, whole.length));
        addPart(id, 2, Arrays.copyOf(whole, INLINE + 1));

        Extents.join(store.database.sql(), id);

        assertThat(store.get(id, 0, whole.length)).isEqualTo(whole);
        assertThat(store.get(id, INLINE - 5, INLINE + 5)).isEqualTo(Arrays.copyOfRange(whole, INLINE - 5, INLINE + 5));
    }

    @Test
    void contentThatWasDeletedIsNotFound() {
        UUID id = store.put(noise(10));
        store.delete(id);

        try (Hold hold = store.content.holds().open()) {
            assertThat(Extents.find(store.database.sql(), id, 0, 10, hold)).isEmpty();
        }
    }

    private void addPart(UUID id, int number, byte[] bytes) {
        try (Hold hold = store.content.holds().open()) {
            Extents.add(
                    store.database.sql(),
                    id,
                    number,
                    store.content
                            .writer()
                            .write(Incoming.of(ByteSource.of(ByteBuffer.wrap(bytes)), bytes.length), null, hold));
        }
    }

    @Test
    void aBodyThatNeverArrivesRegistersNoBlob() {
        ByteSource stalled = (_, _, _) -> {
            throw new IllegalStateException("timed out");
        };

        try (Hold hold = store.content.holds().open()) {
            assertThatThrownBy(() -> store.content.writer().write(Incoming.of(stalled, 1L << 30), null, hold))
                    .hasMessage("timed out");
        }

        assertThat(store.blobs.files()).isEmpty();
        assertThat(store.count("blobs")).isZero();
    }
}
