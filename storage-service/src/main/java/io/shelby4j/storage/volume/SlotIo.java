package io.shelby4j.storage.volume;

import io.shelby4j.coding.Hash;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;

/** Reads and writes whole buffers at positions in a slot's file. */
final class SlotIo {
    private SlotIo() {}

    static ByteBuffer bytes(List<Hash> hashes) {
        ByteBuffer bytes = ByteBuffer.allocate(hashes.size() * Hash.BYTES);
        hashes.forEach(hash -> hash.writeTo(bytes));
        return bytes.flip();
    }

    static void put(FileChannel channel, long at, ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes, at + bytes.position());
        }
    }

    static ByteBuffer read(FileChannel channel, long at, int length) throws IOException {
        return fill(channel, at, ByteBuffer.allocate(length));
    }

    /** Fills a buffer whose position is zero, and returns it ready to be read. */
    static ByteBuffer fill(FileChannel channel, long at, ByteBuffer target) throws IOException {
        while (target.hasRemaining()) {
            if (channel.read(target, at + target.position()) < 0) {
                throw new EOFException("the file is cut short");
            }
        }
        return target.flip();
    }
}
