package io.shelby4j.gateway.objectstore.checksums;

import org.jspecify.annotations.Nullable;

/**
 * What was computed from all the bytes of an object or a part.
 *
 * @param md5 in hex; it is also the ETag
 */
public record Digests(long length, String md5, @Nullable Checksum checksum) {}
