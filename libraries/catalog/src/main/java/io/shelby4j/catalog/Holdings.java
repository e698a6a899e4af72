package io.shelby4j.catalog;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Queries for the slots and blobs that providers are responsible for storing. */
public final class Holdings {
    private static final String READY = Catalog.BLOBS + " where state = 'READY'";

    /** This must match the condition of the partial index {@code blob_unsigned}. */
    private static final String UNSIGNED = "state = 'READY' and signed <> 65535";

    private static final String UNSIGNED_SLOTS = "from catalog.blob join catalog.group_slot using (group_id) where "
            + UNSIGNED + " and (signed >> slot) & 1 = 0 and successor is null";

    private final Catalog catalog;

    /**
     * @param ready the number of ready blobs in a group
     * @param unsignedOrNamed how many of those lack a receipt, or were named in the query
     */
    public record Count(long ready, long unsignedOrNamed) {}

    public Holdings(Catalog catalog) {
        this.catalog = catalog;
    }

    /** Returns the slot that the provider holds, or is taking over, in each of its groups. */
    public Mono<Map<GroupId, Slot>> of(Address provider) {
        return catalog.query(
                        "select group_id, slot from catalog.group_slot where (provider = $1 or successor = $1) and not dissolved",
                        row -> Map.entry(
                                new GroupId(Catalog.number(row, "group_id")),
                                new Slot(Catalog.get(row, "slot", Integer.class))),
                        (Object) provider.toBytes())
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** Returns a page of the ready blobs of these groups, ordered by id. */
    public Mono<List<BlobRecord>> blobsIn(Collection<GroupId> groups, long fromId, int limit) {
        Object ids = groups.stream().map(GroupId::value).toArray(Long[]::new);
        return catalog.query(
                        READY + " and group_id = any($1) and id >= $2 order by id limit $3",
                        Catalog::readBlob,
                        ids,
                        fromId,
                        limit)
                .collectList();
    }

    /**
     * Returns the providers that hold a slot of a ready blob but have not signed for it. Slots that are being handed
     * over are left out, because nobody can sign for them.
     */
    public Flux<Address> withUnsigned() {
        return catalog.query("select distinct provider " + UNSIGNED_SLOTS, row -> Catalog.address(row, "provider"));
    }

    /** Returns a page of the ready blobs that this provider has not signed for yet, ordered by id. */
    public Flux<BlobRecord> unsignedBy(Address provider, long fromId, int limit) {
        return catalog.query(
                Catalog.BLOBS + " where id in (select id " + UNSIGNED_SLOTS
                        + " and provider = $1 and id >= $2 order by id limit $3) order by id",
                Catalog::readBlob,
                provider.toBytes(),
                fromId,
                limit);
    }

    /** Returns the open blobs of a group.  */
    public Flux<BlobRecord> openIn(GroupId group) {
        return catalog.query(
                Catalog.BLOBS + " where state = 'REGISTERED' and encoding = 2 and group_id = $1 order by id",
                Catalog::readBlob,
                group.value());
    }

    public Flux<GroupId> groupsWithUnsigned() {
        return catalog.query(
                "select distinct group_id from catalog.blob where " + UNSIGNED,
                row -> new GroupId(Catalog.number(row, "group_id")));
    }

    /** Returns the group's ready blobs that lack a receipt, starting with those that have the fewest receipts. */
    public Flux<BlobRecord> unsignedIn(GroupId group, int limit) {
        return catalog.query(
                Catalog.BLOBS + " where " + UNSIGNED
                        + " and group_id = $1 order by bit_count(signed::bit(16)) limit $2",
                Catalog::readBlob,
                group.value(),
                limit);
    }

    public Mono<Count> count(GroupId group, Collection<BlobId> named) {
        Object ids = named.stream().map(BlobId::value).toArray(Long[]::new);
        return catalog.query(
                        """
                        select count(*) as ready, count(*) filter (where signed <> 65535 or id = any($2)) as chosen
                        from catalog.blob where state = 'READY' and group_id = $1
                        """,
                        row -> new Count(Catalog.number(row, "ready"), Catalog.number(row, "chosen")),
                        group.value(),
                        ids)
                .last(new Count(0, 0));
    }

    /**
     * Returns, for each of these blobs, the slots that other providers can be relied on to store. Such a slot is signed
     * for, has a holder that is not ejected, and has not changed for more than {@code epochs} epochs.
     *
     * <p>Blobs are left out if {@code provider} holds or is taking over a slot in their group, and all are left out if
     * the catalog has not reached {@code version}. The query is one statement, so all these conditions held at the same
     * moment.
     */
    public Mono<Map<BlobId, Set<Slot>>> safeWithOthers(
            Address provider, Collection<BlobId> blobs, long epochs, long version) {
        Object ids = blobs.stream().map(BlobId::value).toArray(Long[]::new);
        return catalog.query(
                        """
                        select id, bit_or(1 << slot) as slots
                        from catalog.blob join catalog.group_slot using (group_id)
                          join catalog.provider holder on address = group_slot.provider, catalog.epoch, catalog.checkpoint
                        where id = any($2) and blob.state = 'READY' and (signed >> slot) & 1 = 1 and holder.state <> 'EJECTED'
                          and greatest(blob.since, group_slot.since) + $3 < epoch.number and checkpoint.version >= $4
                          and group_id not in (select group_id from catalog.group_slot where provider = $1 or successor = $1)
                        group by id
                        """,
                        row -> Map.entry(
                                new BlobId(Catalog.number(row, "id")),
                                Slot.inMask(Catalog.get(row, "slots", Integer.class))),
                        provider.toBytes(),
                        ids,
                        epochs,
                        version)
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** Returns how many slots each provider holds. Providers that hold none are left out. */
    public Mono<Map<Address, Integer>> slotCounts() {
        return catalog.query(
                        "select provider, count(*)::int from catalog.group_slot where not dissolved group by provider",
                        row -> Map.entry(Catalog.address(row, "provider"), Catalog.get(row, "count", Integer.class)))
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** Returns one more than the highest id that any blob has had. */
    public Mono<Long> nextId() {
        return catalog.query(
                        "select coalesce(max(id) + 1, 0) as id from catalog.blob", row -> Catalog.number(row, "id"))
                .last(0L);
    }
}
