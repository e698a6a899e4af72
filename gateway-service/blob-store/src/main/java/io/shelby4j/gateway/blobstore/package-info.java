/**
 * The blob store keeps encrypted extents on the network's blobs: it writes, reads, caches, renews, packs and deletes them,
 * and it copies the database to the recovery log. It knows nothing of buckets or keys. Calls block, and are meant for
 * virtual threads.
 */
@NullMarked
package io.shelby4j.gateway.blobstore;

import org.jspecify.annotations.NullMarked;
