/**
 * The gateway's connections to providers: which provider holds each slot, how reliable each has been, and paying them.
 */
@NullMarked
package io.shelby4j.gateway.blobstore.providers;

import org.jspecify.annotations.NullMarked;
