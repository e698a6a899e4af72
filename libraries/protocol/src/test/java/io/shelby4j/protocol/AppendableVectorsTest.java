package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The vectors in the manual follow from its rules, which are applied here with the ordinary code, one row at a time. */
class AppendableVectorsTest {
    private static final Pattern VECTOR = Pattern.compile("(?m)^\\| (\\d+) \\| (\\d+) \\| `(\\w+)` \\| `(\\w+)` \\|$");

    @Test
    void theManualsVectorsAreRight() throws IOException {
        List<MatchResult> vectors = VECTOR.matcher(Files.readString(Path.of("../../docs/format.md")))
                .results()
                .toList();

        assertThat(vectors).hasSize(3).allSatisfy(vector -> {
            BlobLayout layout =
                    new BlobLayout(Long.parseLong(vector.group(1)) * BlobLayout.ROW_BYTES, Encoding.APPENDABLE);
            Hash root = root(layout, AppendableVectorsTest::encodeEachRow);
            assertThat(List.of(layout.size(), root, Receipt.sizedRoot(root, layout.size())))
                    .map(Object::toString)
                    .containsExactly(vector.group(2), vector.group(3), vector.group(4));
            assertThat(root(layout, layout.encoding().variantOf(Clay.scalar())::encode))
                    .isEqualTo(root);
        });
    }

    private static void encodeEachRow(List<MemorySegment> chunks) {
        LongStream.iterate(0, at -> at < chunks.getFirst().byteSize(), at -> at + BlobLayout.BLOCK_BYTES)
                .forEach(at -> Clay.scalar()
                        .encode(chunks.stream()
                                .map(chunk -> chunk.asSlice(at, BlobLayout.BLOCK_BYTES))
                                .toList()));
    }

    private static Hash root(BlobLayout layout, Consumer<List<MemorySegment>> encode) {
        return Commitment.of(IntStream.range(0, layout.chunksets())
                        .mapToObj(chunkset -> {
                            List<MemorySegment> chunks = Slot.all().stream()
                                    .map(slot -> chunk(layout, chunkset, slot))
                                    .toList();
                            encode.accept(chunks);
                            return chunks.stream().map(Merkle::chunkRoot).toList();
                        })
                        .toList())
                .root();
    }

    private static MemorySegment chunk(BlobLayout layout, int chunkset, Slot slot) {
        byte[] bytes = new byte[layout.chunkBytes(chunkset)];
        for (int at = 0; at < bytes.length; at++) {
            bytes[at] = (byte) ((chunkset * BlobLayout.FULL_CHUNK_BYTES + at + 17 * slot.index()) % 251);
        }
        return MemorySegment.ofArray(bytes);
    }
}
