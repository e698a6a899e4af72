package io.shelby4j.catalog.blocking;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.Holdings.Count;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The blocking view of {@link Holdings}. */
public final class BlockingHoldings {
    private final Holdings holdings;

    BlockingHoldings(Holdings holdings) {
        this.holdings = holdings;
    }

    public Map<GroupId, Slot> of(Address provider) {
        return requireNonNull(holdings.of(provider).block());
    }

    public List<BlobRecord> blobsIn(Collection<GroupId> groups, long fromId, int limit) {
        return requireNonNull(holdings.blobsIn(groups, fromId, limit).block());
    }

    public List<Address> withUnsigned() {
        return requireNonNull(holdings.withUnsigned().collectList().block());
    }

    public List<BlobRecord> unsignedBy(Address provider, long fromId, int limit) {
        return requireNonNull(
                holdings.unsignedBy(provider, fromId, limit).collectList().block());
    }

    public List<GroupId> groupsWithUnsigned() {
        return requireNonNull(holdings.groupsWithUnsigned().collectList().block());
    }

    public List<BlobRecord> unsignedIn(GroupId group, int limit) {
        return requireNonNull(holdings.unsignedIn(group, limit).collectList().block());
    }

    public Count count(GroupId group, Collection<BlobId> named) {
        return requireNonNull(holdings.count(group, named).block());
    }

    public Map<BlobId, Set<Slot>> safeWithOthers(
            Address provider, Collection<BlobId> blobs, long epochs, long version) {
        return requireNonNull(
                holdings.safeWithOthers(provider, blobs, epochs, version).block());
    }

    public Map<Address, Integer> slotCounts() {
        return requireNonNull(holdings.slotCounts().block());
    }

    public long nextId() {
        return requireNonNull(holdings.nextId().block());
    }

    public List<BlobRecord> openIn(GroupId group) {
        return requireNonNull(holdings.openIn(group).collectList().block());
    }
}
