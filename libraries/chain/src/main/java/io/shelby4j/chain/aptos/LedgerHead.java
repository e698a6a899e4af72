package io.shelby4j.chain.aptos;

import java.time.Instant;

/** The latest version and the time of a node's ledger. */
public record LedgerHead(long version, Instant time) {}
