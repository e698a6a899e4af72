/** Writes blobs to the network and reads them back, a chunkset at a time. Calls block, on virtual threads. */
@NullMarked
package io.shelby4j.gateway.blobstore.transfer;

import org.jspecify.annotations.NullMarked;
