package io.shelby4j.localnet.ledger;

import java.time.Instant;

/** The end of the ledger. */
public record Head(long version, long blockHeight, Instant time) {}
