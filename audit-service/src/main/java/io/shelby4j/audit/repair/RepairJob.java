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
 * One slot of one blob, which one of the operator's providers should have and has not, or has not signed for.
 *
 * @param group its holders, among which a provider that is taking the slot over is not yet
 * @param formers who else has held each slot and answers now; looked for only once the job has failed
 * @param lacking the slots that could not be counted on when the job was found
 * @param urgent whether an audit has asked for it
 */
record RepairJob(
        OwnProvider provider,
        BlobRecord blob,
        Slot slot,
        PlacementGroup group,
        Map<Slot, List<Provider>> formers,
        Set<Slot> lacking,
        boolean urgent) {
    record Key(Address provider, BlobId blob) {}

    Key key() {
        return new Key(provider.address(), blob.id());
    }

    /** Whether another provider holds the slot: before this one takes it over, or since it handed it over. */
    boolean isTakeOver() {
        return !group.holder(slot).address().equals(provider.address());
    }

    /** The other providers that may have a slot's chunks, its holder first. */
    List<Provider> sellers(Slot wanted) {
        return Stream.concat(Stream.of(group.holder(wanted)), formers.getOrDefault(wanted, List.of()).stream())
                .filter(seller -> !wanted.equals(slot) || !seller.address().equals(provider.address()))
                .distinct()
                .toList();
    }

    boolean needsAttesting() {
        return !isTakeOver() && !blob.signed().contains(slot);
    }
}
