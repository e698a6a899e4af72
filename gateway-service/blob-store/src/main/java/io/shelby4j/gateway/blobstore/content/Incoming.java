package io.shelby4j.gateway.blobstore.content;

import java.util.OptionalLong;

/** Bytes that arrive in order, and whose length may be known only at their end. */
public interface Incoming {
    OptionalLong declaredLength();

    /** Returns how many bytes it has read, which is fewer than {@code length} only at the end. Throws if the end comes before the declared length. */
    int read(byte[] target, int offset, int length);

    /** Called after the last byte and before anything is committed; throws if the bytes are not to be kept. */
    void verify();

    static Incoming of(ByteSource source, long size) {
        return new Incoming() {
            private long left = size;

            @Override
            public OptionalLong declaredLength() {
                return OptionalLong.of(size);
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                int count = (int) Math.min(length, left);
                source.readFully(target, offset, count);
                left -= count;
                return count;
            }

            @Override
            public void verify() {
                source.verify();
            }
        };
    }
}
