/** Follows the contract's events into the catalog, of which it is the only writer. */
@NullMarked
package io.shelby4j.indexer;

import org.jspecify.annotations.NullMarked;
