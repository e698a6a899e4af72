package io.shelby4j.gateway.s3.auth;

import java.io.IOException;
import java.io.InputStream;

/** A stream that need only say how to read many bytes. */
abstract class BulkInputStream extends InputStream {
    @Override
    public abstract int read(byte[] target, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }
}
