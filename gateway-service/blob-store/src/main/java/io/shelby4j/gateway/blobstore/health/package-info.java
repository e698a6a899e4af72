/** The health of the providers, and how much of what they store needs repair. */
@NullMarked
package io.shelby4j.gateway.blobstore.health;

import org.jspecify.annotations.NullMarked;
