package io.shelby4j.storage.volume;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.List;

/**
 * A slot's file, checked against the chain's record of its blob. Nothing in the file is trusted, not even its header,
 * so each chunk can be verified and replaced independently.
 */
public final class VerifiedSlot {
    private final Path file;
    private final SlotFormat format;
    private final Hash root;

    VerifiedSlot(Path file, BlobRecord blob, Slot slot) {
        this.file = file;
        this.format = new SlotFormat(blob.id(), slot, blob.layout());
        this.root = requireNonNull(blob.root());
    }

    Path file() {
        return file;
    }

    SlotFormat format() {
        return format;
    }

    /**
     * Returns whether the header, the file's length, this chunk and the hashes stored for its proofs are all correct.
     */
    public boolean isIntact(int chunkset) {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.size() == format.fileBytes()
                    && SlotIo.read(channel, 0, SlotFormat.HEADER_BYTES).equals(format.header(root))
                    && chunkIsIntact(channel, chunkset);
        } catch (IOException _) {
            return false;
        }
    }

    /** Reads the whole file, and returns the chunksets whose chunks do not match the root. */
    BitSet damagedChunksets() throws IOException {
        BitSet damagedChunksets = new BitSet();
        try (FileChannel channel = FileChannel.open(file)) {
            if (isFromLaterRelease(channel)) {
                throw new IOException(file + " is from a later release, and is left alone");
            }
            for (int chunkset = 0; chunkset < format.layout().chunksets(); chunkset++) {
                damagedChunksets.set(chunkset, !chunkIsIntact(channel, chunkset));
            }
        }
        return damagedChunksets;
    }

    /** @param proved a chunk, followed by the hashes that lead from its root to the blob's */
    void write(int chunkset, ByteBuffer proved) throws IOException {
        int chunkBytes = format.layout().chunkBytes(chunkset);
        ByteBuffer chunk = proved.slice(0, chunkBytes);
        ByteBuffer path = proved.slice(chunkBytes, format.pathLength() * Hash.BYTES);
        List<Hash> blockHashes = Merkle.blockHashes(MemorySegment.ofBuffer(chunk));
        if (!leadsToRoot(chunkset, blockHashes, path.slice())) {
            throw new ProviderException(Reason.MISMATCH, "the chunk does not lead to the root " + root);
        }
        try (FileChannel channel = openToWrite()) {
            SlotIo.put(channel, format.blockHashesAt(chunkset), SlotIo.bytes(blockHashes));
            SlotIo.put(channel, format.pathAt(chunkset), path);
            SlotIo.put(channel, format.chunkAt(chunkset), chunk);
            channel.force(true);
        }
    }

    /** The header is written last, because it asserts that the chunks match its root. */
    void writeHeader() throws IOException {
        try (FileChannel channel = openToWrite()) {
            channel.truncate(format.fileBytes());
            SlotIo.put(channel, 0, format.header(root));
            channel.force(true);
        }
    }

    /**
     * Does not create the file, because a slot that was lost with its disk must not reappear without its other chunks.
     */
    private FileChannel openToWrite() throws IOException {
        return FileChannel.open(file, StandardOpenOption.WRITE);
    }

    /** A chunk that cannot be read counts as damaged. */
    private boolean chunkIsIntact(FileChannel channel, int chunkset) {
        int chunkBytes = format.layout().chunkBytes(chunkset);
        try {
            ByteBuffer path = SlotIo.read(channel, format.pathAt(chunkset), format.pathLength() * Hash.BYTES);
            List<Hash> blockHashes = Merkle.blockHashes(
                    MemorySegment.ofBuffer(SlotIo.read(channel, format.chunkAt(chunkset), chunkBytes)));
            ByteBuffer storedHashes =
                    SlotIo.read(channel, format.blockHashesAt(chunkset), blockHashes.size() * Hash.BYTES);
            return storedHashes.equals(SlotIo.bytes(blockHashes)) && leadsToRoot(chunkset, blockHashes, path);
        } catch (IOException _) {
            return false;
        }
    }

    private boolean leadsToRoot(int chunkset, List<Hash> blockHashes, ByteBuffer path) {
        return ChunkProof.climb(Merkle.root(blockHashes), path, format.layout(), chunkset, format.slot())
                .equals(root);
    }

    private static boolean isFromLaterRelease(FileChannel channel) {
        try {
            return SlotFormat.isFromLaterRelease(SlotIo.read(channel, 0, SlotFormat.HEADER_BYTES));
        } catch (IOException _) {
            return false;
        }
    }
}
