package io.shelby4j.chain.aptos;

import java.time.Instant;

/** How far a node's ledger reached when it answered. */
public record LedgerHead(long version, Instant time) {}
