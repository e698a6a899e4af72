package io.shelby4j.audit.repair;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One slot of one blob that one of the operator's providers should store, but lacks or has not signed for.
 *
 * @param group the current holders, which do not yet include a provider that is taking the slot over
 * @param formerHolders the reachable former holders of each slot; empty until the job has failed once
 * @param lacking the slots that were unsigned, damaged or unreachable when the job was created
 * @param urgent whether an audit has asked for this slot
 */
record RepairJob(
        OwnProvider provider,
        BlobRecord blob,
        Slot slot,
        PlacementGroup group,
        Map<Slot, List<Provider>> formerHolders,
        Set<Slot> lacking,
        boolean urgent) {
    record Key(Address provider, BlobId blob) {}

    Key key() {
        return new Key(provider.address(), blob.id());
    }

    /**
     * Returns whether another provider holds the slot, because this one has not yet taken it over or has already handed
     * it over.
     */
    boolean isTakeOver() {
        return !group.holder(slot).address().equals(provider.address());
    }

    /** Returns the other providers that may have a slot's chunks, starting with its current holder. */
    List<Provider> sellers(Slot wanted) {
        return Stream.concat(Stream.of(group.holder(wanted)), formerHolders.getOrDefault(wanted, List.of()).stream())
                .filter(seller -> !wanted.equals(slot) || !seller.address().equals(provider.address()))
                .distinct()
                .toList();
    }

    boolean needsAttesting() {
        return !isTakeOver() && !blob.signed().contains(slot);
    }
}
