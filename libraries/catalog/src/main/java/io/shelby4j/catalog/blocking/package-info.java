/**
 * Views of the catalog for sequential code on virtual threads. Each method waits for the reactive method of the same name,
 * which is documented there, and returns an {@code Optional} or a {@code List} in place of a publisher. None may be called
 * on an event loop.
 */
@NullMarked
package io.shelby4j.catalog.blocking;

import org.jspecify.annotations.NullMarked;
