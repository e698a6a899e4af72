package io.shelby4j.localnet.ledger;

import java.time.Instant;

/** The ledger's latest version, block and time. */
public record Head(long version, long blockHeight, Instant time) {}
