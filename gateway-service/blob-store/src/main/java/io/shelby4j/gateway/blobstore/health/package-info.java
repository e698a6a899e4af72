/** How the providers are doing, and how much of what they keep is in need of repair. */
@NullMarked
package io.shelby4j.gateway.blobstore.health;

import org.jspecify.annotations.NullMarked;
