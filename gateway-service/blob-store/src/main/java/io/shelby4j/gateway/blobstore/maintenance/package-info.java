/** The background work that renews blobs, packs small objects, deletes unused blobs and rotates the master key. */
@NullMarked
package io.shelby4j.gateway.blobstore.maintenance;

import org.jspecify.annotations.NullMarked;
