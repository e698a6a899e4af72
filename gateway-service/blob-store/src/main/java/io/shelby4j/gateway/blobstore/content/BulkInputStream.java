package io.shelby4j.gateway.blobstore.content;

import java.io.IOException;
import java.io.InputStream;

/** A stream whose subclasses need to implement only the reading of many bytes at once. */
public abstract class BulkInputStream extends InputStream {
    @Override
    public abstract int read(byte[] target, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }
}
