package io.shelby4j.storage.volume;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.RangeProof;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** A slot's file, open for reading. */
public final class SlotFile implements AutoCloseable {
    private static final Path DEV_NULL = Path.of("/dev/null");

    private final FileChannel channel;
    private final SlotFormat format;
    private final Hash root;

    /** A range of a slot's file that is in the page cache, and the proof that follows it in the answer. Its receiver closes the file. */
    public record Region(FileChannel file, long at, int length, ByteBuffer proof) {}

    private SlotFile(FileChannel channel) throws IOException {

        this.channel = channel;
        SlotFormat.Header header = SlotFormat.parse(read(0, SlotFormat.HEADER_BYTES));
        this.format = header.format();
        this.root = header.root();
    }

    static SlotFile open(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file);
        try {
            return new SlotFile(channel);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    public BlobLayout layout() {
        return format.layout();
    }

    public Hash root() {
        return root;
    }

    /**
     * Throws unless the file can answer this read. Appends do not stop at the end of a chunk, so in an appendable blob a
     * read without a proof may go on into the next chunk.
     */
    public void requireReadable(ChunkRead request) throws IOException {
        boolean isOpen = format.isAppendable() && layout().size() == 0;
        if (format.isAppendable() && !request.proved()) {
            if (request.chunkset() < 0
                    || request.dataBytes() > BlobLayout.FULL_CHUNK_BYTES
                    || request.end() > 2 * BlobLayout.FULL_CHUNK_BYTES) {
                throw new IllegalArgumentException("a read has at most 1 MiB, from one chunk and the next");
            }
            if (format.chunkAt(request.chunkset()) + request.end()
                    > (isOpen ? channel.size() : format.blockHashesAt(0))) {
                throw new ProviderException(Reason.MISSING, "the slot here is shorter than that");
            }
        } else if (isOpen) {
            throw new ProviderException(Reason.MISSING, "the slot is open, and has no proofs");
        } else if (request.end() > layout().chunkBytes(request.chunkset())) {
            throw new IllegalArgumentException(
                    "the chunk has only " + layout().chunkBytes(request.chunkset()) + " bytes");
        }
    }

    /** Puts the answer to a read into {@code answer}. The read must have passed {@link #requireReadable}. */
    public void answer(ChunkRead request, ByteBuffer answer) throws IOException {
        long chunkAt = format.chunkAt(request.chunkset());
        if (request.blocks() > 1) {
            // The ranges are too short and too many to read one at a time.
            answer.put(
                    request.answerFrom(MemorySegment.ofBuffer(read(chunkAt, request.end())), ByteBuffer.allocate(0)));
            return;
        }
        for (ByteRange range : request.ranges()) {
            SlotIo.fill(channel, chunkAt + range.start(), answer.slice(answer.position(), range.length()));
            answer.position(answer.position() + range.length());
        }
        prove(request, answer);
    }

    /**
     * Prepares the answer to a read of one range for {@code sendfile}. That call runs on an event loop, which must not
     * wait for a disk. The range is therefore first sent to {@code /dev/null}, which makes the kernel load it into the
     * page cache without copying it.
     */
    public Region load(ChunkRead request) throws IOException {
        ByteRange range = request.ranges().getFirst();
        long at = format.chunkAt(request.chunkset()) + range.start();
        try (FileChannel devNull = FileChannel.open(DEV_NULL, StandardOpenOption.WRITE)) {
            for (long done = 0; done < range.length(); ) {
                long sent = channel.transferTo(at + done, range.length() - done, devNull);
                if (sent == 0) {
                    throw new EOFException("the file is cut short");
                }
                done += sent;
            }
        }
        ByteBuffer proof = ByteBuffer.allocate(request.answerBytes(layout()) - range.length());
        prove(request, proof);
        return new Region(channel, at, range.length(), proof.flip());
    }

    private void prove(ChunkRead request, ByteBuffer answer) throws IOException {
        if (request.proved()) {
            proofInChunk(request).forEach(hash -> hash.writeTo(answer));
            answer.put(read(format.pathAt(request.chunkset()), format.pathLength() * Hash.BYTES));
        }
    }

    private List<Hash> proofInChunk(ChunkRead request) throws IOException {
        int blocks = layout().chunkBytes(request.chunkset()) / BlobLayout.BLOCK_BYTES;
        ByteBuffer stored = read(format.blockHashesAt(request.chunkset()), blocks * Hash.BYTES);
        List<Hash> blockHashes =
                Stream.generate(() -> Hash.read(stored)).limit(blocks).toList();
        return RangeProof.prove(request.ranges(), blockHashes, block -> {
            try {
                long at = format.chunkAt(request.chunkset()) + (long) block * BlobLayout.BLOCK_BYTES;
                return MemorySegment.ofBuffer(read(at, BlobLayout.BLOCK_BYTES));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private ByteBuffer read(long at, int length) throws IOException {
        return SlotIo.read(channel, at, length);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
