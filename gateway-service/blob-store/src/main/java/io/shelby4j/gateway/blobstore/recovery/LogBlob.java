package io.shelby4j.gateway.blobstore.recovery;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One blob of the log, before it is encrypted with the master key. Its encoding is a version byte, the number, the
 * base, and then each section preceded by its length.
 *
 * @param base replaying from that blob through this one gives a whole database; {@link #NO_BASE} if no replay does
 * @param sections encoded {@link Rows}
 */
record LogBlob(long number, long base, List<byte[]> sections) {
    /** Blobs are numbered from 1. */
    static final long NO_BASE = 0;

    private static final byte VERSION = 1;
    private static final int HEADER_BYTES = 1 + 2 * Long.BYTES;

    Stream<Rows> rows() {
        return sections.stream().map(Rows::decode);
    }

    byte[] encode() {
        int sectionBytes = sections.stream()
                .mapToInt(section -> Integer.BYTES + section.length)
                .sum();
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + sectionBytes)
                .put(VERSION)
                .putLong(number)
                .putLong(base);
        sections.forEach(section -> bytes.putInt(section.length).put(section));
        return bytes.array();
    }

    static LogBlob decode(byte[] encoded) {
        ByteBuffer bytes = ByteBuffer.wrap(encoded);
        if (encoded.length > 0 && bytes.get() != VERSION) {
            throw new IllegalStateException("it was written by a later release");
        }
        require(encoded.length >= HEADER_BYTES);
        long number = bytes.getLong();
        long base = bytes.getLong();
        List<byte[]> sections = new ArrayList<>();
        while (bytes.hasRemaining()) {
            int length = bytes.remaining() < Integer.BYTES ? -1 : bytes.getInt();
            require(length >= 0 && length <= bytes.remaining());
            sections.add(new byte[length]);
            bytes.get(sections.getLast());
        }
        return new LogBlob(number, base, sections);
    }

    private static void require(boolean wellFormed) {
        if (!wellFormed) {
            throw new IllegalStateException("it is malformed");
        }
    }
}
