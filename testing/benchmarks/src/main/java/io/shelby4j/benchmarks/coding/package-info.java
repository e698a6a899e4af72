/** The speed of the Clay code and of commitments on one core. Run by {@code testing/benchmarks/coding}. */
@NullMarked
package io.shelby4j.benchmarks.coding;

import org.jspecify.annotations.NullMarked;
