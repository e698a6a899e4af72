package io.shelby4j.gateway.blobstore.transfer;

import java.util.Optional;

/** Tells a blob's true bytes from false ones, and turns them into what the reader wants. */
public interface Authenticator {
    /** Gives another array, or nothing unless {@code stored} is exactly what was written at this offset of the blob. */
    Optional<byte[]> open(long blobOffset, byte[] stored);

    /** How many bytes a stretch of this length opens to. */
    int openedLength(int storedLength);
}
