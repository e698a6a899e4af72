/** The chain's state as PostgreSQL tables: the schema, and the API through which services read it. */
@NullMarked
package io.shelby4j.catalog;

import org.jspecify.annotations.NullMarked;
