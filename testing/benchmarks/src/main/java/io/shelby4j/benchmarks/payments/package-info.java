/** What paying adds to a read. */
@NullMarked
package io.shelby4j.benchmarks.payments;

import org.jspecify.annotations.NullMarked;
