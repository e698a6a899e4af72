package io.shelby4j.storage.volume;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.List;

/**
 * A slot's file, held against the chain's record of its blob. Nothing in the file is believed, not even its header, so
 * each chunk can be judged and replaced by itself.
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

    /** Whether the header, the length, this chunk and the hashes kept for its proofs are all as they should be. */
    public boolean isSound(int chunkset) {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.size() == format.fileBytes()
                    && read(channel, 0, SlotFormat.HEADER_BYTES).equals(format.header(root))
                    && holds(channel, chunkset);
        } catch (IOException _) {
            return false;
        }
    }

    /** The chunksets whose chunks cannot be proved. Reads the whole file. */
    BitSet unproved() throws IOException {
        BitSet unproved = new BitSet();
        try (FileChannel channel = FileChannel.open(file)) {
            if (isFromLaterRelease(channel)) {
                throw new IOException(file + " is from a later release, and is left alone");
            }
            for (int chunkset = 0; chunkset < format.layout().chunksets(); chunkset++) {
                unproved.set(chunkset, !holds(channel, chunkset));
            }
        }
        return unproved;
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
            SlotDraft.put(channel, format.blockHashesAt(chunkset), SlotDraft.bytes(blockHashes));
            SlotDraft.put(channel, format.pathAt(chunkset), path);
            SlotDraft.put(channel, format.chunkAt(chunkset), chunk);
            channel.force(true);
        }
    }

    /** The header comes last, since it claims that the chunks lead to its root. */
    void writeHeader() throws IOException {
        try (FileChannel channel = openToWrite()) {
            channel.truncate(format.fileBytes());
            SlotDraft.put(channel, 0, format.header(root));
            channel.force(true);
        }
    }

    /** Never creates the file: one that vanished with its disk must not come back with holes in it. */
    private FileChannel openToWrite() throws IOException {
        return FileChannel.open(file, StandardOpenOption.WRITE);
    }

    /** A sector that cannot be read is as lost as one that reads wrong. */
    private boolean holds(FileChannel channel, int chunkset) {
        int chunkBytes = format.layout().chunkBytes(chunkset);
        try {
            ByteBuffer path = read(channel, format.pathAt(chunkset), format.pathLength() * Hash.BYTES);
            List<Hash> blockHashes =
                    Merkle.blockHashes(MemorySegment.ofBuffer(read(channel, format.chunkAt(chunkset), chunkBytes)));
            ByteBuffer kept = read(channel, format.blockHashesAt(chunkset), blockHashes.size() * Hash.BYTES);
            return kept.equals(SlotDraft.bytes(blockHashes)) && leadsToRoot(chunkset, blockHashes, path);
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
            return SlotFormat.isFromLaterRelease(read(channel, 0, SlotFormat.HEADER_BYTES));
        } catch (IOException _) {
            return false;
        }
    }

    private static ByteBuffer read(FileChannel channel, long at, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, at + bytes.position()) < 0) {
                throw new EOFException("the file is cut short");
            }
        }
        return bytes.flip();
    }
}
