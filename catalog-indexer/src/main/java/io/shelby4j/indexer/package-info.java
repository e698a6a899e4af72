/** The catalog indexer, which applies the contract's events to the catalog. It is the catalog's only writer. */
@NullMarked
package io.shelby4j.indexer;

import org.jspecify.annotations.NullMarked;
