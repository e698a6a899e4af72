/** The Move contract again, in Java: a class for each module, with the same checks in the same order. */
@NullMarked
package io.shelby4j.localnet.contract;

import org.jspecify.annotations.NullMarked;
