/** The providers that this operator runs, and the way to their disks. */
@NullMarked
package io.shelby4j.audit.own;

import org.jspecify.annotations.NullMarked;
