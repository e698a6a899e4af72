/**
 * Writes that do not wait for the chain. Bytes are appended to open blobs that were registered ahead, and each blob is
 * committed later, in the background.
 *
 * <p>A segment's nonce is its position, so no position may be encrypted twice. Only the process that made a blob's key
 * appends to it, nobody resumes a blob after a restart, and a write that fails is repeated in another blob.
 */
@NullMarked
package io.shelby4j.gateway.blobstore.append;

import org.jspecify.annotations.NullMarked;
