package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;
import java.util.List;

/** Moves a slot from one provider to another. {@link PlacementGroupRegistry} has the events. */
@MoveModule
public interface Handovers {
    /** Finds a successor for a holder that is leaving or ejected, or replaces one that has stalled. Anyone may. */
    record MoveSlot(long group, long slot) implements Call {}

    /** Gives the sender a slot of a provider that holds at least two more. */
    record TakeShare() implements Call {}

    /**
     * The successor's word that it has the slot's chunks.
     *
     * @param commits the group's {@link Shelves.Stock#commits}, from before the successor listed its blobs
     * @param without the blobs that it could not rebuild
     */
    record CompleteMove(long group, long commits, List<Long> without) implements Call {}

    /** For a successor of an ejected holder that cannot rebuild more blobs than {@link CompleteMove} may name. */
    record GiveUpBlobs(long group, List<Long> blobs) implements Call {}
}
