package io.shelby4j.catalog;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Queries for the lists and totals that are shown to operators. */
public final class Inventory {
    private final Catalog catalog;

    /** The number of a group's ready blobs, and their total size before erasure coding. */
    public record Load(GroupId group, long blobs, long bytes) {}

    /** What an account paid, and was paid, through channels that are now closed. */
    public record Settled(Amount paid, Amount earned) {}

    public Inventory(Catalog catalog) {
        this.catalog = catalog;
    }

    /** Returns blobs with a lower id, newest first, including deleted and expired ones. */
    public Flux<BlobRecord> blobsBelow(long id, int limit) {
        return catalog.query(Catalog.BLOBS + " where id < $1 order by id desc limit $2", Catalog::readBlob, id, limit);
    }

    public Flux<Load> groupsAbove(long id, int limit) {
        return catalog.query(
                """
                select page.group_id, count(blob.id) as blobs, coalesce(sum(size), 0)::bigint as bytes
                from (select group_id from catalog.group_slot where group_id > $1 and slot = 0 and not dissolved
                      order by group_id limit $2) page
                left join catalog.blob on blob.group_id = page.group_id and state = 'READY'
                group by page.group_id order by page.group_id
                """,
                row -> new Load(
                        new GroupId(Catalog.number(row, "group_id")),
                        Catalog.number(row, "blobs"),
                        Catalog.number(row, "bytes")),
                id,
                limit);
    }

    public Mono<Settled> closedChannels(Address account) {
        return catalog.query(
                        """
                        select coalesce(sum(redeemed) filter (where payer = $1), 0)::bigint as paid,
                               coalesce(sum(redeemed) filter (where payee = $1), 0)::bigint as earned
                        from catalog.channel where closed
                        """,
                        row -> new Settled(
                                new Amount(Catalog.number(row, "paid")), new Amount(Catalog.number(row, "earned"))),
                        (Object) account.toBytes())
                .last(new Settled(Amount.ZERO, Amount.ZERO));
    }
}
