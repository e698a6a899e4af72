/** An embedded PostgreSQL that is safe to keep data in. */
@NullMarked
package io.shelby4j.postgres;

import org.jspecify.annotations.NullMarked;
