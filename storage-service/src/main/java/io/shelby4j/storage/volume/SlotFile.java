package io.shelby4j.storage.volume;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.RangeProof;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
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

/** A sealed slot, open for reading. */
public final class SlotFile implements AutoCloseable {
    private static final Path DEV_NULL = Path.of("/dev/null");

    private final Path file;
    private final FileChannel channel;
    private final SlotFormat format;
    private final Hash root;

    /** A range of a slot's file that is in the page cache, and the proof that follows it in the answer. */
    public record Region(Path file, long at, int length, ByteBuffer proof) {}

    private SlotFile(Path file, FileChannel channel) throws IOException {
        this.file = file;
        this.channel = channel;
        SlotFormat.Header header = SlotFormat.parse(read(0, SlotFormat.HEADER_BYTES));
        this.format = header.format();
        this.root = header.root();
    }

    static SlotFile open(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file);
        try {
            return new SlotFile(file, channel);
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

    /** Puts the answer to a read into {@code answer}. The ranges must lie within the chunk. */
    public void answer(ChunkRead request, ByteBuffer answer) throws IOException {
        long chunkAt = format.chunkAt(request.chunkset());
        for (ByteRange range : request.ranges()) {
            fill(answer.slice(answer.position(), range.length()), chunkAt + range.start());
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
        return new Region(file, at, range.length(), proof.flip());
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
        ByteBuffer bytes = ByteBuffer.allocate(length);
        fill(bytes, at);
        return bytes.flip();
    }

    private void fill(ByteBuffer target, long at) throws IOException {
        while (target.hasRemaining()) {
            if (channel.read(target, at + target.position()) < 0) {
                throw new EOFException("the file is cut short");
            }
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
