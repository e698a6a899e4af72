/** The providers that this operator runs, and blocking calls to their storage services. */
@NullMarked
package io.shelby4j.audit.own;

import org.jspecify.annotations.NullMarked;
