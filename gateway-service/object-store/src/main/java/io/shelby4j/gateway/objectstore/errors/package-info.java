/** Why a request is refused, in terms that each API turns into its own status and error body. */
@NullMarked
package io.shelby4j.gateway.objectstore.errors;

import org.jspecify.annotations.NullMarked;
