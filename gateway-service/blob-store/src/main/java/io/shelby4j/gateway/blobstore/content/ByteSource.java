package io.shelby4j.gateway.blobstore.content;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Bytes that arrive in order, of a length known beforehand. */
public interface ByteSource {
    /** Fills {@code length} bytes of the array, or throws. */
    void readFully(byte[] target, int offset, int length);

    /** Called after the last byte and before anything is committed; throws if the bytes are not to be kept. */
    default void verify() {}

    static ByteSource of(ByteBuffer bytes) {
        return bytes::get;
    }

    /** The buffers' bytes, one after another. The buffers' positions are not changed. */
    static ByteSource of(List<ByteBuffer> pieces) {
        Deque<ByteBuffer> left =
                new ArrayDeque<>(pieces.stream().map(ByteBuffer::duplicate).toList());
        return (target, offset, length) -> {
            for (int done = 0; done < length; ) {
                int count = Math.min(length - done, left.getFirst().remaining());
                if (!left.getFirst().get(target, offset + done, count).hasRemaining()) {
                    left.remove();
                }
                done += count;
            }
        };
    }

    /** A stream of the next {@code size} bytes. */
    default InputStream asStream(long size) {
        return new BulkInputStream() {
            private long left = size;

            @Override
            public int read(byte[] target, int offset, int wanted) {
                int count = (int) Math.min(wanted, left);
                readFully(target, offset, count);
                left -= count;
                return count == 0 && wanted > 0 ? -1 : count;
            }
        };
    }
}
