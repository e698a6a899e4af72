/**
 * A one-node ledger: a mempool, one thread that executes blocks, and a store that syncs each block to disk before any
 * client can see it.
 */
@NullMarked
package io.shelby4j.localnet.ledger;

import org.jspecify.annotations.NullMarked;
