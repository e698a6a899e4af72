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
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Applies events to the catalog. The rows and the checkpoint commit together, so each event is applied exactly once.
 */
final class CatalogWriter {
    private final Database database;

    private CatalogWriter(Database database) {
        this.database = database;
    }

    /** Assigns an empty catalog to this contract, and refuses a catalog that follows another contract. */
    static CatalogWriter open(Database database, Deployment deployment, IndexerSettings settings) {
        database.inJdbcTransaction(jdbc -> {
            if (settings.rebuild()) {
                jdbc.sql("""
                        truncate catalog.checkpoint, catalog.provider, catalog.gateway, catalog.group_slot, catalog.blob,
                            catalog.channel, catalog.epoch, catalog.seat, catalog.duty, catalog.slash, catalog.former_holder
                        """).update();
            }
            jdbc.sql(
                            "insert into catalog.checkpoint (chain_id, contract, version) values (?, ?, ?) on conflict do nothing")
                    .params(deployment.chainId(), deployment.contract().toBytes(), settings.startVersion() - 1)
                    .update();
            Deployment followed = jdbc.sql("select chain_id, contract from catalog.checkpoint")
                    .query((row, _) -> new Deployment(row.getInt("chain_id"), Address.of(row.getBytes("contract"))))
                    .single();
            if (!followed.equals(deployment)) {
                throw new IllegalStateException(
                        "this catalog follows contract " + followed.contract() + " on chain " + followed.chainId()
                                + "; use another database, or set shelby.indexer.rebuild to start it again");
            }
        });
        return new CatalogWriter(database);
    }

    long checkpoint() {
        return database.jdbc()
                .sql("select version from catalog.checkpoint")
                .query(Long.class)
                .single();
    }

    /** The batches must be consecutive, and the first must start right after the checkpoint. */
    void apply(List<EventBatch> batches) {
        database.inJdbcTransaction(jdbc -> {
            int moved = jdbc.sql("update catalog.checkpoint set version = ? where version = ?")
                    .params(batches.getLast().last(), batches.getFirst().first() - 1)
                    .update();
            if (moved == 0) {
                throw new IllegalStateException(
                        "another indexer has moved the checkpoint; one is enough for a catalog");
            }
            BlobChanges blobs = new BlobChanges();
            for (EventBatch batch : batches) {
                for (EventBatch.Entry entry : batch.events()) {
                    blobs.add(entry.version(), entry.event());
                    applyToNetwork(jdbc, entry.event());
                }
            }
            blobs.write(jdbc);
        });
    }

    private static void applyToNetwork(JdbcClient jdbc, Event event) {
        switch (event) {
            case ProviderChangedEvent provider ->
                jdbc.sql("""
                    insert into catalog.provider (address, public_key, url, failure_domain, capacity_bytes, stake_nanos, state)
                    values (:address, :key, :url, :domain, :capacity, :stake, :state)
                    on conflict (address) do update
                    set url = :url, failure_domain = :domain, capacity_bytes = :capacity, stake_nanos = :stake, state = :state
                    """)
                        .param("address", provider.account().toBytes())
                        .param("key", provider.publicKey().toArray())
                        .param("url", provider.url())
                        .param("domain", provider.failureDomain())
                        .param("capacity", provider.capacity())
                        .param("stake", provider.stake().nanos())
                        .param("state", provider.ejected() ? "EJECTED" : provider.leaving() ? "LEAVING" : "ACTIVE")
                        .update();
            case ProviderRemovedEvent provider ->
                jdbc.sql("update catalog.provider set state = 'LEFT', stake_nanos = 0 where address = ?")
                        .param(provider.account().toBytes())
                        .update();
            case GatewayChangedEvent gateway ->
                jdbc.sql(
                                gateway.registered()
                                        ? "insert into catalog.gateway values (?)"
                                        : "delete from catalog.gateway where address = ?")
                        .param(gateway.account().toBytes())
                        .update();
            case GroupFormedEvent group ->
                jdbc.sql("""
                    insert into catalog.group_slot (group_id, slot, provider)
                    select ?, position - 1, decode(substr(provider, 3), 'hex')
                            from unnest(?::text[]) with ordinality as slots (provider, position)
                    """)
                        .params(
                                group.group().value(),
                                group.slots().stream().map(Address::toString).toArray(String[]::new))
                        .update();
            case ChannelChangedEvent(Channel channel) ->
                jdbc.sql("""
                        insert into catalog.channel (id, payer, payee, state, redeemed)
                        values (:id, :payer, :payee, :state, :redeemed)
                        on conflict (id) do update set state = :state, redeemed = :redeemed
                        """)
                        .param("id", channel.id().value())
                        .param("payer", channel.payer().toBytes())
                        .param("payee", channel.payee().toBytes())
                        .param("state", MoveType.of(Channel.class).encode(channel))
                        .param("redeemed", channel.redeemed().nanos())
                        .update();
            case ChannelClosedEvent channel ->
                jdbc.sql("update catalog.channel set closed = true where id = ?")
                        .param(channel.id().value())
                        .update();
            default -> AuditChanges.apply(jdbc, event);
        }
    }
}
