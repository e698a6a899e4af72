package io.shelby4j.sdk;

import io.shelby4j.protocol.Amount;

/** What a blob would cost to store, by the contract, and to read once in full, by a gateway. */
public record Quote(Amount storage, Amount read) {}
