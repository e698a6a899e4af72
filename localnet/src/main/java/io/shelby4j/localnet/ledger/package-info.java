/** A one-node ledger: a mempool, one thread that executes blocks, and a store that has each block on disk before anyone hears of it. */
@NullMarked
package io.shelby4j.localnet.ledger;

import org.jspecify.annotations.NullMarked;
