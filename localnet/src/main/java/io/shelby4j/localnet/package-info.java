/** A durable one-node ledger behind the Aptos API, for development, tests and private networks. */
@NullMarked
package io.shelby4j.localnet;

import org.jspecify.annotations.NullMarked;
