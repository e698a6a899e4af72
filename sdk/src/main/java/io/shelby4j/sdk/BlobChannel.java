package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.ChainException;
import io.shelby4j.protocol.Piece;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads whole chunks, since part of a chunk costs as much as all of it. It caches the last one, so that nearby seeks
 * are free.
 */
final class BlobChannel implements SeekableByteChannel {
    private final Blob blob;
    private @Nullable VerifiedRead read;
    private ByteBuffer held = ByteBuffer.allocate(0);
    private long heldOffset;
    private long position;
    private boolean open = true;

    BlobChannel(Blob blob) {
        this.blob = blob;
    }

    @Override
    public synchronized int read(ByteBuffer target) throws IOException {
        if (position() >= blob.size()) {
            return -1;
        }
        if (position < heldOffset || position >= heldOffset + held.remaining()) {
            fetch();
        }
        int from = (int) (position - heldOffset);
        int count = Math.min(target.remaining(), held.remaining() - from);
        target.put(held.slice(held.position() + from, count));
        position += count;
        return count;
    }

    private void fetch() throws IOException {
        long chunkStart = position
                - Piece.at(blob.record().layout(), position, blob.size())
                        .range()
                        .start();
        if (read == null || read.position() != chunkStart) {
            Optional.ofNullable(read).ifPresent(VerifiedRead::close);
            read = blob.verified(chunkStart, blob.size());
        }
        try {
            held = requireNonNull(read.next());
            heldOffset = chunkStart;
        } catch (ShelbyException | ChainException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public synchronized long position() throws ClosedChannelException {
        requireOpen();
        return position;
    }

    @Override
    public synchronized SeekableByteChannel position(long newPosition) throws ClosedChannelException {
        requireOpen();
        if (newPosition < 0) {
            throw new IllegalArgumentException("a position cannot be negative");
        }
        position = newPosition;
        return this;
    }

    @Override
    public long size() throws ClosedChannelException {
        requireOpen();
        return blob.size();
    }

    @Override
    public int write(ByteBuffer source) {
        throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
        throw new NonWritableChannelException();
    }

    @Override
    public synchronized boolean isOpen() {
        return open;
    }

    @Override
    public synchronized void close() {
        open = false;
        Optional.ofNullable(read).ifPresent(VerifiedRead::close);
    }

    private void requireOpen() throws ClosedChannelException {
        if (!isOpen()) {
            throw new ClosedChannelException();
        }
    }
}
