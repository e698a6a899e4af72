package io.shelby4j.gateway.blobstore.transfer;

import java.util.Optional;

/** Checks that bytes from a provider are the ones that were written, and decrypts them. */
public interface Authenticator {
    /**
     * Returns the plain bytes in a new array, or nothing unless {@code stored} is exactly what was written at this
     * offset.
     */
    Optional<byte[]> open(long blobOffset, byte[] stored);

    /** Returns the plain length of this many stored bytes. */
    int openedLength(int storedLength);
}
