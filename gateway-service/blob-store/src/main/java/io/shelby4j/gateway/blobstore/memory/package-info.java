/** The bound on the heap that requests may use. */
@NullMarked
package io.shelby4j.gateway.blobstore.memory;

import org.jspecify.annotations.NullMarked;
