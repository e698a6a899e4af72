/**
 * The rules for when to stop waiting for a provider. They do no I/O, and take their time from a clock that is passed
 * in.
 */
@NullMarked
package io.shelby4j.gateway.blobstore.hedging;

import org.jspecify.annotations.NullMarked;
