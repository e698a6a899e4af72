/** A Java implementation of the Move contract. Each module has a class that makes the same checks in the same order. */
@NullMarked
package io.shelby4j.localnet.contract;

import org.jspecify.annotations.NullMarked;
