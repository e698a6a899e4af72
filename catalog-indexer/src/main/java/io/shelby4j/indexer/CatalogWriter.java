package io.shelby4j.indexer;

import io.shelby4j.chain.contract.GatewayRegistry.GatewayChangedEvent;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.PaymentChannels.ChannelChangedEvent;
import io.shelby4j.chain.contract.PaymentChannels.ChannelClosedEvent;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GroupFormedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderChangedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderRemovedEvent;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.chain.stream.EventBatch;
import io.shelby4j.host.Database;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.util.List;

/** Applies events to the catalog. Rows and checkpoint commit together, so each event is applied exactly once. */
final class CatalogWriter {
    private final Database database;

    private CatalogWriter(Database database) {
        this.database = database;
    }

    /** Claims an empty catalog for this contract, and refuses one that follows another. */
    static CatalogWriter open(Database database, Deployment deployment, IndexerSettings settings) {
        database.inTransaction(sql -> {
            if (settings.rebuild()) {
                sql.update("""
                        truncate catalog.checkpoint, catalog.provider, catalog.gateway, catalog.group_slot, catalog.blob,
                            catalog.channel, catalog.epoch, catalog.seat, catalog.duty, catalog.slash, catalog.former_holder
                        """);
            }
            sql.update(
                    "insert into catalog.checkpoint (chain_id, contract, version) values ($1, $2, $3) on conflict do nothing",
                    deployment.chainId(),
                    deployment.contract().toBytes(),
                    settings.startVersion() - 1);
            Deployment followed = sql.first(
                            "select chain_id, contract from catalog.checkpoint",
                            row -> new Deployment(row.integer("chain_id"), Address.of(row.bytes("contract"))))
                    .orElseThrow();
            if (!followed.equals(deployment)) {
                throw new IllegalStateException(
                        "this catalog follows contract " + followed.contract() + " on chain " + followed.chainId()
                                + "; use another database, or set shelby.indexer.rebuild to start it again");
            }
        });
        return new CatalogWriter(database);
    }

    long checkpoint() {
        return database.sql()
                .first("select version from catalog.checkpoint", row -> row.number("version"))
                .orElseThrow();
    }

    /** The batches must follow one another, and the checkpoint. */
    void apply(List<EventBatch> batches) {
        database.inTransaction(sql -> {
            long moved = sql.update(
                    "update catalog.checkpoint set version = $2 where version = $1",
                    batches.getFirst().first() - 1,
                    batches.getLast().last());
            if (moved == 0) {
                throw new IllegalStateException(
                        "another indexer has moved the checkpoint; one is enough for a catalog");
            }
            BlobChanges blobs = new BlobChanges();
            for (EventBatch batch : batches) {
                for (EventBatch.Entry entry : batch.events()) {
                    blobs.add(entry.version(), entry.event());
                    applyToNetwork(sql, entry.event());
                }
            }
            blobs.write(sql);
        });
    }

    private static void applyToNetwork(Sql sql, Event event) {
        switch (event) {
            case ProviderChangedEvent provider ->
                sql.update(
                        """
                    insert into catalog.provider (address, public_key, url, failure_domain, capacity_bytes, stake_nanos, state)
                    values ($1, $2, $3, $4, $5, $6, $7)
                    on conflict (address) do update
                    set url = $3, failure_domain = $4, capacity_bytes = $5, stake_nanos = $6, state = $7
                    """,
                        provider.account().toBytes(),
                        provider.publicKey().toArray(),
                        provider.url(),
                        provider.failureDomain(),
                        provider.capacity(),
                        provider.stake().nanos(),
                        provider.ejected() ? "EJECTED" : provider.leaving() ? "LEAVING" : "ACTIVE");
            case ProviderRemovedEvent provider ->
                sql.update("update catalog.provider set state = 'LEFT', stake_nanos = 0 where address = $1", (Object)
                        provider.account().toBytes());
            case GatewayChangedEvent gateway ->
                sql.update(
                        gateway.registered()
                                ? "insert into catalog.gateway values ($1)"
                                : "delete from catalog.gateway where address = $1",
                        (Object) gateway.account().toBytes());
            case GroupFormedEvent group ->
                sql.update(
                        """
                    insert into catalog.group_slot (group_id, slot, provider)
                    select $1, position - 1, decode(substr(provider, 3), 'hex')
                            from unnest($2::text[]) with ordinality as slots (provider, position)
                    """,
                        group.group().value(),
                        group.slots().stream().map(Address::toString).toArray(String[]::new));
            case ChannelChangedEvent(Channel channel) ->
                sql.update(
                        """
                        insert into catalog.channel (id, payer, payee, state, redeemed)
                        values ($1, $2, $3, $4, $5)
                        on conflict (id) do update set state = $4, redeemed = $5
                        """,
                        channel.id().value(),
                        channel.payer().toBytes(),
                        channel.payee().toBytes(),
                        MoveType.of(Channel.class).encode(channel),
                        channel.redeemed().nanos());
            case ChannelClosedEvent channel ->
                sql.update(
                        "update catalog.channel set closed = true where id = $1",
                        channel.id().value());
            default -> AuditChanges.apply(sql, event);
        }
    }
}
