package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;

/** Advances providers their fees each epoch, ahead of each blob's settlement. */
@MoveModule
public interface FeeStream {
    /** By this much the book of prepaid fees is below the sum of the blobs'. */
    record GetAdvance() implements View<Amount> {}
}
