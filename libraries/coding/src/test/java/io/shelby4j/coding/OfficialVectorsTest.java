package io.shelby4j.coding;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Every expected value here came from the official SDK. */
class OfficialVectorsTest {
    private static final int CHUNK_BYTES = 1 << 20;
    private static final int CHUNKSET_BYTES = Clay.DATA_CHUNKS * CHUNK_BYTES;
    private static final HexFormat HEX = HexFormat.of();
    private static final JsonNode VECTORS =
            new JsonMapper().readTree(OfficialVectorsTest.class.getResourceAsStream("/vectors.json"));

    static Stream<JsonNode> chunksets() {
        return VECTORS.required("chunksets").valueStream();
    }

    static Stream<JsonNode> blobs() {
        return VECTORS.required("blobs").valueStream();
    }

    static Stream<JsonNode> trees() {
        return VECTORS.required("trees").valueStream();
    }

    @ParameterizedTest(name = "chunkset {index}")
    @MethodSource("chunksets")
    void chunksMatch(JsonNode vector) throws GeneralSecurityException {
        List<MemorySegment> chunks = encode(input(vector), 0);

        MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
        assertThat(chunks.stream().map(chunk -> Hash.of(sha256.digest(chunk.toArray(JAVA_BYTE)))))
                .isEqualTo(hashes(vector.required("chunk_sha256")));
        assertThat(chunks.stream().skip(Clay.DATA_CHUNKS).map(chunk -> Hash.read(chunk.asByteBuffer())))
                .isEqualTo(hashes(vector.required("parity_first32")));
    }

    @ParameterizedTest(name = "blob {index}")
    @MethodSource("blobs")
    void commitmentsMatch(JsonNode vector) throws GeneralSecurityException {
        byte[] blob = input(vector);
        List<Hash> chunksetRoots = new ArrayList<>();

        for (JsonNode chunkset : vector.required("chunksets")) {
            List<Hash> chunkRoots = encode(blob, chunksetRoots.size()).stream()
                    .map(Merkle::chunkRoot)
                    .toList();
            chunksetRoots.add(Merkle.root(chunkRoots));
            assertThat(chunkRoots).isEqualTo(hashes(chunkset.required("chunk_roots")));
            assertThat(chunksetRoots.getLast()).isEqualTo(hash(chunkset.required("root")));
        }
        assertThat(Merkle.root(chunksetRoots)).isEqualTo(hash(vector.required("blob_root")));
    }

    @ParameterizedTest(name = "tree {index}")
    @MethodSource("trees")
    void rootsMatch(JsonNode vector) {
        assertThat(Merkle.root(hashes(vector.required("leaves")))).isEqualTo(hash(vector.required("root")));
    }

    /** A vector's input is the AES-128-CTR keystream of its key, from an IV of zeros. */
    private static byte[] input(JsonNode vector) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
        byte[] key = HEX.parseHex(vector.required("aes_key").asString());
        cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), new IvParameterSpec(new byte[16]));
        return cipher.doFinal(new byte[vector.required("size").asInt()]);
    }

    private static List<MemorySegment> encode(byte[] blob, int chunkset) {
        int start = chunkset * CHUNKSET_BYTES;
        // The blob's next bytes end up in the parity chunks, as garbage that encoding must overwrite.
        MemorySegment all = MemorySegment.ofArray(Arrays.copyOfRange(blob, start, start + Clay.CHUNKS * CHUNK_BYTES));
        List<MemorySegment> chunks = IntStream.range(0, Clay.CHUNKS)
                .mapToObj(chunk -> all.asSlice((long) chunk * CHUNK_BYTES, CHUNK_BYTES))
                .toList();
        Clay.fastest().encode(chunks);
        return chunks;
    }

    private static List<Hash> hashes(JsonNode array) {
        return array.valueStream().map(OfficialVectorsTest::hash).toList();
    }

    private static Hash hash(JsonNode text) {
        return Hash.fromHex(text.asString());
    }
}
