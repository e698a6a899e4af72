package io.shelby4j.gateway.content;

/** Some of an extent's bytes. */
public record Slice(Extent extent, long offset, long length) {}
