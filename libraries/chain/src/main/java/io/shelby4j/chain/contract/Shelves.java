package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.BlobId;
import java.util.List;

/**
 * An index of each group's committed blobs, with which a random chunk can be found in a few steps. A <i>shelf</i> is a
 * list of blobs of similar size, and a <i>place</i> is a position in it. {@link io.shelby4j.protocol.audit.Challenges}
 * explains how they are used.
 */
@MoveModule
public interface Shelves {
    /**
     * The totals of one group.
     *
     * @param shelves the number of blobs on each shelf
     * @param bytes the bytes that each slot has signed for
     * @param commits how many blobs were ever committed in the group
     */
    record Stock(List<Long> shelves, List<Long> bytes, List<Long> chunks, long commits) {}

    record GetStock(long group) implements View<Stock> {}

    /** A blob has moved to this place, or its signers have changed, in the epoch {@code since}. */
    record BlobShelvedEvent(BlobId id, long shelf, long place, long since) implements Event {}
}
