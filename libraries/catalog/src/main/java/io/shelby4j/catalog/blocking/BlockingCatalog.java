package io.shelby4j.catalog.blocking;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.Inventory;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.GroupId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** The blocking view of {@link Catalog}. */
public final class BlockingCatalog {
    private final Catalog catalog;

    public BlockingCatalog(Catalog catalog) {
        this.catalog = catalog;
    }

    public BlockingSlotCatalog slots() {
        return new BlockingSlotCatalog(catalog.slots());
    }

    public BlockingAuditCatalog audits() {
        return new BlockingAuditCatalog(catalog.audits());
    }

    public BlockingHoldings holdings() {
        return new BlockingHoldings(new Holdings(catalog));
    }

    public BlockingInventory inventory() {
        return new BlockingInventory(new Inventory(catalog));
    }

    public long version() {
        return requireNonNull(catalog.version().block());
    }

    public void awaitVersion(long version, Duration limit) {
        catalog.awaitVersion(version, limit).block();
    }

    public Optional<BlobRecord> blob(BlobId id) {
        return catalog.blob(id).blockOptional();
    }

    public List<BlobRecord> blobs(Collection<BlobId> ids) {
        return requireNonNull(catalog.blobs(ids).collectList().block());
    }

    public Optional<BlobRecord> blob(Address owner, String name) {
        return catalog.blob(owner, name).blockOptional();
    }

    public List<BlobRecord> search(BlobSearch search) {
        return requireNonNull(catalog.search(search).collectList().block());
    }

    public long count(BlobSearch.Filter filter) {
        return requireNonNull(catalog.count(filter).block());
    }

    public Optional<PlacementGroup> group(GroupId id) {
        return catalog.group(id).blockOptional();
    }

    public Optional<Provider> provider(Address address) {
        return catalog.provider(address).blockOptional();
    }

    public List<Provider> providers() {
        return requireNonNull(catalog.providers().collectList().block());
    }

    public List<Channel> channelsFrom(Address payer) {
        return requireNonNull(catalog.channelsFrom(payer).collectList().block());
    }

    public List<Channel> channelsTo(Address payee) {
        return requireNonNull(catalog.channelsTo(payee).collectList().block());
    }

    public boolean isClosed(ChannelId id) {
        return requireNonNull(catalog.isClosed(id).block());
    }

    public List<BlobId> endedBetween(long afterVersion, long throughVersion) {
        return requireNonNull(
                catalog.endedBetween(afterVersion, throughVersion).collectList().block());
    }

    public List<BlobId> dueToExpire(Instant now, int limit) {
        return requireNonNull(catalog.dueToExpire(now, limit).collectList().block());
    }
}
