package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;
import java.util.List;

/** Moves a slot from one provider to another. {@link PlacementGroupRegistry} has the events. */
@MoveModule
public interface Handovers {
    /**
     * Chooses a successor for a holder that is leaving or ejected, or replaces a successor that has stalled. Anyone may
     * call it.
     */
    record MoveSlot(long group, long slot) implements Call {}

    /** Starts moving a slot to the sender from a provider that holds at least two more slots than the sender. */
    record TakeShare() implements Call {}

    /**
     * Transfers the slot to the sender, which declares that it has the slot's chunks.
     *
     * @param commits the group's {@link Shelves.Stock#commits}, from before the successor listed its blobs
     * @param without the blobs that it could not rebuild
     */
    record CompleteMove(long group, long commits, List<Long> without) implements Call {}

    /**
     * Declares blobs lost when there are more than {@link CompleteMove} can list. The slot's holder must have been
     * ejected.
     */
    record GiveUpBlobs(long group, List<Long> blobs) implements Call {}
}
