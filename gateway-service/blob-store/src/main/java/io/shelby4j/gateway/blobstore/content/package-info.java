/** The bytes of objects, as extents of encrypted blobs. Nothing here knows of buckets or keys. */
@NullMarked
package io.shelby4j.gateway.blobstore.content;

import org.jspecify.annotations.NullMarked;
