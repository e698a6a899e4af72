package io.shelby4j.provider;

import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Slot;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a provider needs to check its chunks against a blob's root: the root, and for each chunkset the four siblings
 * between its chunk and the chunkset's root.
 */
public record SealRequest(Hash root, List<List<Hash>> chunkPaths) {
    public static final int PATH_LENGTH = 4;

    public static SealRequest of(Commitment commitment, BlobLayout layout, Slot slot) {
        return new SealRequest(
                commitment.root(),
                IntStream.range(0, layout.chunksets())
                        .mapToObj(chunkset -> commitment.chunkPath(chunkset, slot))
                        .toList());
    }

    public static int length(int chunksets) {
        return (1 + chunksets * PATH_LENGTH) * Hash.BYTES;
    }

    public static SealRequest read(ByteBuffer bytes, int chunksets) {
        return new SealRequest(
                Hash.read(bytes),
                Stream.generate(() -> ChunkRead.hashes(bytes, PATH_LENGTH))
                        .limit(chunksets)
                        .toList());
    }

    byte[] toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(length(chunkPaths.size()));
        root.writeTo(bytes);
        chunkPaths.forEach(path -> path.forEach(hash -> hash.writeTo(bytes)));
        return bytes.array();
    }
}
