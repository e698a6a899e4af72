package io.shelby4j.gateway.blobstore.content;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Trims whole decrypted segments to one slice, and removes the encryption with the client's key if there is any. */
final class SliceStream implements AutoCloseable {
    private final Slice slice;
    private final @Nullable CustomerKey customerKey;
    private final Blobs.@Nullable Download download;
    private final byte @Nullable [] inline;
    private int toSkip;
    private long given;

    /** @param toSkip the bytes of the first segment that come before the slice */
    SliceStream(Slice slice, @Nullable CustomerKey customerKey, Blobs.Download download, int toSkip) {
        this.slice = slice;
        this.customerKey = customerKey;
        this.download = download;
        this.inline = null;
        this.toSkip = toSkip;
    }

    SliceStream(Slice slice, @Nullable CustomerKey customerKey, byte[] wholeExtent) {
        this.slice = slice;
        this.customerKey = customerKey;
        this.download = null;
        this.inline = wholeExtent;
        this.toSkip = (int) slice.offset();
    }

    boolean hasNext() {
        return given < slice.length();
    }

    boolean hasRequestedAll() {
        return download == null || download.hasRequestedAll();
    }

    void readAhead() {
        if (download != null) {
            download.readAhead();
        }
    }

    ByteBuffer next() {
        byte[] bytes = requireNonNull(download == null ? inline : download.next());
        int length = (int) Math.min(bytes.length - toSkip, slice.length() - given);
        byte[] salt = slice.extent().customerSalt();
        if (salt != null && customerKey != null) {
            bytes = bytes.clone();
            customerKey.apply(salt, slice.extent().customerOffset() + slice.offset() + given, bytes, toSkip, length);
        }
        ByteBuffer piece = ByteBuffer.wrap(bytes, toSkip, length);
        toSkip = 0;
        given += length;
        return piece;
    }

    @Override
    public void close() {
        if (download != null) {
            download.close();
        }
    }
}
