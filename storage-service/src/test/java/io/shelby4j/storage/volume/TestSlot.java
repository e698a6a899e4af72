package io.shelby4j.storage.volume;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.SealRequest;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** One slot of a blob of two chunksets, with everything needed to write it, repair it and verify it. */
public record TestSlot(BlobRecord blob, List<byte[]> chunks, Commitment commitment) {
    public static final Slot SLOT = new Slot(5);
    public static final BlobLayout LAYOUT = new BlobLayout(BlobLayout.CHUNKSET_BYTES + 1, Encoding.COMPACT);
    public static final long FILE_BYTES = new SlotFormat(new BlobId(0), SLOT, LAYOUT).fileBytes();

    /** The same seed gives the same bytes. All 16 slots have the same chunks, which a provider cannot tell. */
    public static TestSlot of(long blobId, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<byte[]> chunks = List.of(new byte[LAYOUT.chunkBytes(0)], new byte[LAYOUT.chunkBytes(1)]);
        chunks.forEach(random::nextBytes);
        Commitment commitment = Commitment.of(chunks.stream()
                .map(chunk -> Collections.nCopies(Slot.COUNT, Merkle.chunkRoot(MemorySegment.ofArray(chunk))))
                .toList());
        BlobRecord blob = new BlobRecord(
                new BlobId(blobId),
                Address.of("0x1"),
                "blob",
                LAYOUT,
                new GroupId(0),
                commitment.root(),
                BlobRecord.State.READY,
                Set.of(),
                Instant.EPOCH,
                Instant.MAX);
        return new TestSlot(blob, chunks, commitment);
    }

    public BlobId id() {
        return blob.id();
    }

    public SlotRepairs.Key key() {
        return new SlotRepairs.Key(id(), SLOT);
    }

    public ByteBuffer chunk(int chunkset) {
        return ByteBuffer.wrap(chunks.get(chunkset));
    }

    public SealRequest sealRequest() {
        return SealRequest.of(commitment, LAYOUT, SLOT);
    }

    /** Returns a chunk followed by its proof, which is the form in which a repair delivers it. */
    public ByteBuffer provedChunk(int chunkset) {
        List<Hash> path = new ArrayList<>(commitment.chunkPath(chunkset, SLOT));
        path.addAll(Merkle.path(commitment.chunksetRoots(), chunkset));
        ByteBuffer proved = ByteBuffer.allocate(LAYOUT.chunkBytes(chunkset) + path.size() * Hash.BYTES)
                .put(chunks.get(chunkset));
        path.forEach(hash -> hash.writeTo(proved));
        return proved.flip();
    }

    /** Takes the steps that a provider takes before it signs a receipt. */
    public void writeTo(Volume volume) throws IOException {
        SlotDraft draft = volume.draft(id(), SLOT, LAYOUT);
        try {
            draft.write(0, chunk(0));
            draft.write(1, chunk(1));
            draft.seal(sealRequest());
        } finally {
            draft.discard();
        }
        assertThat(volume.confirm(id(), SLOT)).contains(commitment.root());
    }

    /** Starts or resumes a repair, and completes it. */
    public void repairWith(SlotRepairs repairs) throws IOException {
        for (int chunkset : repairs.start(blob, SLOT).stream().toArray()) {
            repairs.write(key(), chunkset, provedChunk(chunkset));
        }
        repairs.finish(key());
    }

    public Path fileIn(Volume volume) {
        return volume.path(id(), SLOT);
    }

    public boolean isIntactIn(Volume volume) {
        VerifiedSlot stored = new SlotRepairs(volume).stored(blob, SLOT);
        return stored.isIntact(0) && stored.isIntact(1);
    }
}
