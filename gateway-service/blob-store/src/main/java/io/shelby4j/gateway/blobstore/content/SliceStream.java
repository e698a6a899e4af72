package io.shelby4j.gateway.blobstore.content;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.transfer.RangeRead;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Trims whole decrypted segments to one slice, and takes off the client's layer of encryption if it has one. */
final class SliceStream implements AutoCloseable {
    private final Slice slice;
    private final @Nullable CustomerKey customerKey;
    private final @Nullable RangeRead retrieval;
    private final byte @Nullable [] inline;
    private int toSkip;
    private long given;

    /** @param toSkip the bytes of the first segment that come before the slice */
    SliceStream(Slice slice, @Nullable CustomerKey customerKey, RangeRead retrieval, int toSkip) {
        this.slice = slice;
        this.customerKey = customerKey;
        this.retrieval = retrieval;
        this.inline = null;
        this.toSkip = toSkip;
    }

    SliceStream(Slice slice, @Nullable CustomerKey customerKey, byte[] wholeExtent) {
        this.slice = slice;
        this.customerKey = customerKey;
        this.retrieval = null;
        this.inline = wholeExtent;
        this.toSkip = (int) slice.offset();
    }

    boolean hasNext() {
        return given < slice.length();
    }

    boolean isWindingDown() {
        return retrieval == null || retrieval.isWindingDown();
    }

    void readAhead() {
        if (retrieval != null) {
            retrieval.readAhead();
        }
    }

    ByteBuffer next() {
        byte[] bytes = requireNonNull(retrieval == null ? inline : retrieval.next());
        int length = (int) Math.min(bytes.length - toSkip, slice.length() - given);
        byte[] salt = slice.extent().customerSalt();
        if (salt != null && customerKey != null) {
            bytes = bytes.clone();
            customerKey.apply(salt, slice.offset() + given, bytes, toSkip, length);
        }
        ByteBuffer piece = ByteBuffer.wrap(bytes, toSkip, length);
        toSkip = 0;
        given += length;
        return piece;
    }

    @Override
    public void close() {
        if (retrieval != null) {
            retrieval.close();
        }
    }
}
