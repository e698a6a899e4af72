/** Serves the ledger through Aptos's REST API, faucet and gRPC stream, with faults that can be injected. */
@NullMarked
package io.shelby4j.localnet.api;

import org.jspecify.annotations.NullMarked;
