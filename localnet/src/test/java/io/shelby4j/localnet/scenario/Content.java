package io.shelby4j.localnet.scenario;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.coding.RangeProof;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenge;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Made-up chunks for a blob of a given layout, with a true commitment. The contract never looks at their coding. */
final class Content {
    private static final Map<BlobLayout, Content> MADE = new ConcurrentHashMap<>();

    private final BlobLayout layout;
    private final Commitment commitment;

    private Content(BlobLayout layout) {
        this.layout = layout;
        this.commitment = Commitment.of(IntStream.range(0, layout.chunksets())
                .mapToObj(chunkset -> Slot.all().stream()
                        .map(slot -> Merkle.chunkRoot(chunk(chunkset, slot)))
                        .toList())
                .toList());
    }

    static Content of(BlobLayout layout) {
        return MADE.computeIfAbsent(layout, Content::new);
    }

    Hash root() {
        return commitment.root();
    }

    byte[] prove(Challenge challenge) {
        MemorySegment chunk = chunk(challenge.chunkset(), challenge.slot());
        List<ByteRange> ranges = List.of(challenge.range());
        ByteBuffer proof = ByteBuffer.allocate(new ChunkProof(layout, challenge.chunkset(), ranges).length());
        proof.put(chunk.asSlice(challenge.range().start(), Merkle.SAMPLE_BYTES).asByteBuffer());
        Stream.of(
                        RangeProof.prove(
                                ranges,
                                Merkle.blockHashes(chunk),
                                block -> chunk.asSlice((long) block * Merkle.BLOCK_BYTES, Merkle.BLOCK_BYTES)),
                        commitment.chunkPath(challenge.chunkset(), challenge.slot()),
                        Merkle.path(commitment.chunksetRoots(), challenge.chunkset()))
                .flatMap(List::stream)
                .forEach(hash -> hash.writeTo(proof));
        return proof.array();
    }

    private MemorySegment chunk(int chunkset, Slot slot) {
        byte[] bytes = new byte[layout.chunkBytes(chunkset)];
        new Random((long) chunkset * Slot.COUNT + slot.index()).nextBytes(bytes);
        return MemorySegment.ofArray(bytes);
    }
}
