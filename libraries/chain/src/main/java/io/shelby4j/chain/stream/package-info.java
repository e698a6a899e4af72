/** The contract's events in ledger order, from a node's gRPC stream or its REST routes. */
@NullMarked
package io.shelby4j.chain.stream;

import org.jspecify.annotations.NullMarked;
