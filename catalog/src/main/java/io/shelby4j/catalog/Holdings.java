package io.shelby4j.catalog;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Mono;

/** What the catalog says that providers should be keeping. */
public final class Holdings {
    private static final String READY = Catalog.BLOBS + " where state = 'READY'";

    private final Catalog catalog;

    public Holdings(Catalog catalog) {
        this.catalog = catalog;
    }

    /** The provider's slot in each of its groups. */
    public Mono<Map<GroupId, Slot>> of(Address provider) {
        return catalog.query(
                        "select group_id, slot from catalog.group_slot where provider = $1",
                        row -> Map.entry(
                                new GroupId(Catalog.number(row, "group_id")),
                                new Slot(Catalog.get(row, "slot", Integer.class))),
                        (Object) provider.toBytes())
                .collectMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    /** A page of the ready blobs of these groups, by id. */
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

    /** One more than the highest id that a blob has had. */
    public Mono<Long> nextId() {
        return catalog.query(
                        "select coalesce(max(id) + 1, 0) as id from catalog.blob", row -> Catalog.number(row, "id"))
                .last(0L);
    }
}
