package io.shelby4j.protocol;

import io.shelby4j.coding.Hash;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A blob's record on the chain.
 *
 * @param root absent until the commit, if the owner registered without it
 * @param signed the slots whose providers have signed for their chunks
 */
public record BlobRecord(
        BlobId id,
        Address owner,
        String name,
        BlobLayout layout,
        GroupId group,
        @Nullable Hash root,
        State state,
        Set<Slot> signed,
        Instant createdAt,
        Instant expiresAt) {

    public BlobRecord {
        signed = Set.copyOf(signed);
    }

    /** Whether the owner may still append to the blob. Until it is closed, its layout has the size that is reserved. */
    public boolean isOpen() {
        return state == State.REGISTERED && layout.encoding() == Encoding.APPENDABLE;
    }

    public enum State {
        REGISTERED,
        READY,
        DELETED,
        EXPIRED;

        /** Whether providers may drop the blob's chunks. */
        public boolean ended() {
            return this == DELETED || this == EXPIRED;
        }
    }
}
