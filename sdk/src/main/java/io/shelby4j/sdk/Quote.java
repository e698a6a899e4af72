package io.shelby4j.sdk;

import io.shelby4j.protocol.Amount;

/** The contract's fee for storing a blob, and a gateway's price for reading all of it once. */
public record Quote(Amount storage, Amount read) {}
