package io.shelby4j.sdk;

import java.time.Instant;

/** A line of a listing. It is a gateway's word, which {@link Shelby#blob} does not rely on. */
public record Listed(String name, long size, boolean written, Instant expiresAt) {}
