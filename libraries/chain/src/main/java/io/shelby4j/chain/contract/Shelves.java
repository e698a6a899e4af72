package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.BlobId;
import java.util.List;

/** Each group's committed blobs, kept so that a random chunk can be found in a few steps. */
@MoveModule
public interface Shelves {
    /**
     * What a group keeps.
     *
     * @param shelves how many blobs stand on each shelf
     * @param bytes what each slot has signed for
     * @param commits how many blobs were ever committed in the group
     */
    record Stock(List<Long> shelves, List<Long> bytes, List<Long> chunks, long commits) {}

    record GetStock(long group) implements View<Stock> {}

    /** A blob has come to this place, or its signers have changed, in the epoch {@code since}. */
    record BlobShelvedEvent(BlobId id, long shelf, long place, long since) implements Event {}
}
