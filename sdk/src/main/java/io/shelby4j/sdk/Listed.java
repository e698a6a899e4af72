package io.shelby4j.sdk;

import java.time.Instant;

/** One entry of a listing. It comes from a gateway and is not verified, whereas {@link Shelby#blob} asks the chain. */
public record Listed(String name, long size, boolean written, Instant expiresAt) {}
