/** The gateway's side of its dealings with providers: who holds which slot, and how far each is trusted just now. */
@NullMarked
package io.shelby4j.gateway.blobstore.providers;

import org.jspecify.annotations.NullMarked;
