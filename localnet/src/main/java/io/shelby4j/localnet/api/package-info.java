/** The ledger behind Aptos's REST routes, faucet and gRPC stream, and the faults that they can be told to show. */
@NullMarked
package io.shelby4j.localnet.api;

import org.jspecify.annotations.NullMarked;
