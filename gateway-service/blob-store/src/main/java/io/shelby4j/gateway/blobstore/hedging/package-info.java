/** When to stop waiting for a provider. Only rules, on a clock that is passed in. */
@NullMarked
package io.shelby4j.gateway.blobstore.hedging;

import org.jspecify.annotations.NullMarked;
