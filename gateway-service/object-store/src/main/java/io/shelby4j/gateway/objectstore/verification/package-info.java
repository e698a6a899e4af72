/** The check behind {@code shelby4j verify}: that every object is still there, paid for and readable. */
@NullMarked
package io.shelby4j.gateway.objectstore.verification;

import org.jspecify.annotations.NullMarked;
