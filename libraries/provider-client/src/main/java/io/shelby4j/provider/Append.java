package io.shelby4j.provider;

import io.shelby4j.protocol.BlobLayout;

/**
 * A request to add whole blocks to the slot of an open blob. Several may be in flight at once, and the provider applies
 * them in order of offset.
 *
 * @param offset the position in the slot of the first byte
 * @param acknowledged how much of the slot the provider has already confirmed. A provider that has less has lost data,
 *     and refuses at once instead of waiting for the appends that come before this one.
 */
public record Append(long offset, int length, long acknowledged) {
    public Append {
        if (acknowledged < 0
                || offset < acknowledged
                || offset > BlobLayout.MAX_SIZE
                || offset % BlobLayout.BLOCK_BYTES != 0
                || length <= 0
                || length > BlobLayout.FULL_CHUNK_BYTES
                || length % BlobLayout.BLOCK_BYTES != 0) {
            throw new IllegalArgumentException(
                    "an append is 1 to 64 whole blocks of 16 KiB, at or after the acknowledged length");
        }
    }

    public long end() {
        return offset + length;
    }

    String pathAndQuery() {
        return "/appends/" + offset + "?length=" + length + "&acknowledged=" + acknowledged;
    }
}
