/** Keys, and the Shelby contract as typed views and calls. Start at {@link io.shelby4j.chain.ShelbyContract}. */
@NullMarked
package io.shelby4j.chain;

import org.jspecify.annotations.NullMarked;
