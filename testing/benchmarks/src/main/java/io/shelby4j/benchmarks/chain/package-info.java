/** How fast the localnet and the catalog are, and whether they stay so as they grow. */
@NullMarked
package io.shelby4j.benchmarks.chain;

import org.jspecify.annotations.NullMarked;
