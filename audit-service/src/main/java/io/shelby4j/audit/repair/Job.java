package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import java.util.Set;

/**
 * One slot of one blob, which one of the operator's providers should have and has not, or has not signed for.
 *
 * @param group its holders, among which a provider that is taking the slot over is not yet
 * @param lacking the slots that could not be counted on when the job was found
 * @param urgent whether an audit has asked for it
 */
record Job(OwnProvider provider, BlobRecord blob, Slot slot, PlacementGroup group, Set<Slot> lacking, boolean urgent) {
    record Key(Address provider, BlobId blob) {}

    Key key() {
        return new Key(provider.address(), blob.id());
    }

    /** Whether another provider still holds the slot, and can perhaps be copied from. */
    boolean isTakeOver() {
        return !group.holder(slot).address().equals(provider.address());
    }

    boolean needsAttesting() {
        return !isTakeOver() && !blob.signed().contains(slot);
    }
}
