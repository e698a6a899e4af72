package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;

/** Pays providers an advance on storage fees in each epoch, before the blobs are settled. */
@MoveModule
public interface FeeStream {
    /**
     * Returns the outstanding advance: how far the treasury's prepaid balance is below the sum of the blobs' prepaid
     * fees.
     */
    record GetAdvance() implements View<Amount> {}
}
