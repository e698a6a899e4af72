/** The background work that keeps stored data paid for, compact and free of leftovers. */
@NullMarked
package io.shelby4j.gateway.blobstore.maintenance;

import org.jspecify.annotations.NullMarked;
