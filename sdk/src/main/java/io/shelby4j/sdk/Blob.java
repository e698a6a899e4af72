package io.shelby4j.sdk;

import io.shelby4j.protocol.BlobRecord;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A committed blob. Every read is paid for, and returns only bytes that match the root on the chain. */
public final class Blob {
    private static final int MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;

    private final BlobRecord record;
    private final Gateways gateways;
    private final Wallet wallet;

    Blob(BlobRecord record, Gateways gateways, Wallet wallet) {
        this.record = record;
        this.gateways = gateways;
        this.wallet = wallet;
    }

    /** Returns the blob's record on the chain, as it was when the blob was looked up. */
    public BlobRecord record() {
        return record;
    }

    public long size() {
        return record.layout().size();
    }

    public byte[] readAll() {
        return read(0, size());
    }

    /** Reads a range. It returns fewer bytes if the blob ends first. */
    public byte[] read(long offset, long length) {
        long end = end(offset, length);
        if (end - offset > MAX_ARRAY_BYTES) {
            throw new IllegalArgumentException("that is too much for an array; use a stream or a file");
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) (end - offset));
        try (VerifiedRead read = verified(offset, end)) {
            for (ByteBuffer piece = read.next(); piece != null; piece = read.next()) {
                bytes.put(piece);
            }
        }
        return bytes.array();
    }

    public InputStream stream() {
        return Channels.newInputStream(channel());
    }

    /** Returns a read-only channel. */
    public SeekableByteChannel channel() {
        return new BlobChannel(this);
    }

    /**
     * Saves the blob, replacing the file only once all of it has arrived. Calling it again after a failure resumes the
     * download.
     */
    public void saveTo(Path file, Progress progress) throws IOException {
        Download.save(this, file, progress);
    }

    /** Writes fewer bytes if the blob ends first, and leaves the stream open. */
    public void writeTo(OutputStream out, long offset, long length, Progress progress) throws IOException {
        long end = end(offset, length);
        try (VerifiedRead read = verified(offset, end)) {
            for (ByteBuffer piece = read.next(); piece != null; piece = read.next()) {
                out.write(piece.array(), piece.arrayOffset() + piece.position(), piece.remaining());
                progress.update(Progress.Stage.RECEIVING, read.position() - offset, end - offset);
            }
        }
    }

    /** Whether a file has exactly this blob's bytes. Reads nothing from the network. */
    public boolean matches(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (FileChannel channel = FileChannel.open(file)) {
            return matches(channel, Progress.NONE);
        }
    }

    boolean matches(FileChannel file, Progress progress) throws IOException {
        return file.size() == size()
                && Committer.commit(file, size(), record.layout().encoding(), progress)
                        .root()
                        .equals(record.root());
    }

    VerifiedRead verified(long start, long end) {
        return new VerifiedRead(record, gateways, wallet, start, end);
    }

    long end(long offset, long length) {
        if (offset < 0 || length < 0 || offset > size()) {
            throw new IllegalArgumentException(
                    "cannot read from offset " + offset + " of a blob of " + size() + " bytes");
        }
        return offset + Math.min(length, size() - offset);
    }
}
