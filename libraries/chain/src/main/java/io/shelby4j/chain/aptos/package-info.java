/** A small Aptos client: transactions, the REST routes, and submission that applies a transaction at most once. */
@NullMarked
package io.shelby4j.chain.aptos;

import org.jspecify.annotations.NullMarked;
