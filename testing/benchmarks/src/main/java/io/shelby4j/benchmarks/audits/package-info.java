/** What audits cost each provider as the network grows. */
@NullMarked
package io.shelby4j.benchmarks.audits;

import org.jspecify.annotations.NullMarked;
