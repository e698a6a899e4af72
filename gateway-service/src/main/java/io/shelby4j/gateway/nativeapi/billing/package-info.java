/** Who pays for a native read when no channel does: an API key that is billed, or the blob's sponsor. */
@NullMarked
package io.shelby4j.gateway.nativeapi.billing;

import org.jspecify.annotations.NullMarked;
