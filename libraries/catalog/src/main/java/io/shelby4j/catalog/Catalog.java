package io.shelby4j.catalog;

import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.R2dbcException;
import io.r2dbc.spi.Readable;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Reads the catalog. The catalog lags behind the chain and may be in the middle of a rebuild, so a missing row does not
 * prove that the chain lacks it. Until the indexer has created the schema, every query finds nothing.
 */
public final class Catalog {
    public static final String SCHEMA = "catalog";

    private static final String UNDEFINED_TABLE = "42P01";
    /**
     * Replaces a URL that the chain accepted but that cannot be used. The host name is reserved, and never resolves.
     */
    private static final URI UNUSABLE_URL = URI.create("http://unusable.invalid");

    static final String BLOBS =
            "select id, owner, name, size, encoding, group_id, root, state, signed, created_at, expires_at from catalog.blob";
    private static final String PROVIDERS =
            "select address, public_key, url, failure_domain, capacity_bytes, stake_nanos, state from catalog.provider";

    private static final String CHANNELS = "select state from catalog.channel where not closed";

    private final DatabaseClient database;
    private final VersionWatch watch;

    public Catalog(ConnectionFactory connections) {
        this.database = DatabaseClient.builder()
                .connectionFactory(connections)
                .namedParameters(false)
                .build();
        this.watch = new VersionWatch(query("select version from catalog.checkpoint", row -> number(row, "version"))
                .last(-1L));
    }

    public SlotCatalog slots() {
        return new SlotCatalog(this);
    }

    public AuditCatalog audits() {
        return new AuditCatalog(this);
    }

    /** Returns the ledger version that the catalog has reached, or -1 if it is empty. */
    public Mono<Long> version() {
        return watch.current();
    }

    /**
     * Completes when the catalog has reached a version, without a query if that is already known. Fails with {@link
     * CatalogBehind} after {@code limit}.
     */
    public Mono<Void> awaitVersion(long version, Duration limit) {
        return watch.await(version, limit);
    }

    /** Is empty if the blob is unknown. A deleted or expired blob is still returned, with that state. */
    public Mono<BlobRecord> blob(BlobId id) {
        return query(BLOBS + " where id = $1", Catalog::readBlob, id.value()).singleOrEmpty();
    }

    /** Returns the blobs that are known among these, in no particular order. */
    public Flux<BlobRecord> blobs(Collection<BlobId> ids) {
        Object values = ids.stream().map(BlobId::value).toArray(Long[]::new);
        return query(BLOBS + " where id = any($1)", Catalog::readBlob, values);
    }

    /** Returns the owner's blob of this name that is neither deleted nor expired. */
    public Mono<BlobRecord> blob(Address owner, String name) {
        return query(
                        BLOBS + " where owner = $1 and name = $2 and ended_version is null",
                        Catalog::readBlob,
                        owner.toBytes(),
                        name)
                .singleOrEmpty();
    }

    public Flux<BlobRecord> search(BlobSearch search) {
        List<Object> arguments = new ArrayList<>();
        String clauses = search.toSql(arguments);
        return query(BLOBS + clauses, Catalog::readBlob, arguments.toArray());
    }

    public Mono<Long> count(BlobSearch.Filter filter) {
        List<Object> arguments = new ArrayList<>();
        String condition = BlobSearch.toSql(filter, arguments);
        return query(
                        "select count(*) from catalog.blob where " + condition,
                        row -> number(row, "count"),
                        arguments.toArray())
                .last(0L);
    }

    public Mono<PlacementGroup> group(GroupId id) {
        String slots = " join catalog.group_slot on group_slot.provider = address where group_id = $1 order by slot";
        return query(PROVIDERS + slots, Catalog::readProvider, id.value())
                .collectList()
                .filter(holders -> !holders.isEmpty())
                .map(holders -> new PlacementGroup(id, holders));
    }

    public Mono<Address> holder(GroupId group, Slot slot) {
        return query(
                        "select provider from catalog.group_slot where group_id = $1 and slot = $2",
                        row -> address(row, "provider"),
                        group.value(),
                        slot.index())
                .singleOrEmpty();
    }

    public Mono<Provider> provider(Address address) {
        return query(PROVIDERS + " where address = $1", Catalog::readProvider, (Object) address.toBytes())
                .singleOrEmpty();
    }

    /** Returns all providers that have not left, ordered by address. */
    public Flux<Provider> providers() {
        return query(PROVIDERS + " where state <> 'LEFT' order by address", Catalog::readProvider);
    }

    public Mono<Boolean> isGateway(Address address) {
        return query("select from catalog.gateway where address = $1", _ -> true, (Object) address.toBytes())
                .last(false);
    }

    /** Is empty if the channel is unknown or closed. */
    public Mono<Channel> channel(ChannelId id) {
        return query(CHANNELS + " and id = $1", Catalog::readChannel, id.value())
                .singleOrEmpty();
    }

    /** Returns the channels through which this account pays, including closing ones, oldest first. */
    public Flux<Channel> channelsFrom(Address payer) {
        return query(CHANNELS + " and payer = $1 order by id", Catalog::readChannel, (Object) payer.toBytes());
    }

    /** Returns the channels that pay this account, including closing ones. */
    public Flux<Channel> channelsTo(Address payee) {
        return query(CHANNELS + " and payee = $1", Catalog::readChannel, (Object) payee.toBytes());
    }

    public Mono<Boolean> isClosed(ChannelId id) {
        return query("select from catalog.channel where id = $1 and closed", _ -> true, id.value())
                .last(false);
    }

    /** Returns the blobs that were deleted or expired after one ledger version, up to and including another. */
    public Flux<BlobId> endedBetween(long afterVersion, long throughVersion) {
        return query(
                "select id from catalog.blob where ended_version > $1 and ended_version <= $2 order by ended_version",
                Catalog::readId,
                afterVersion,
                throughVersion);
    }

    /** Returns live blobs that are past their expiry time, and abandoned registrations, the longest overdue first. */
    public Flux<BlobId> dueToExpire(Instant now, int limit) {
        return query(
                "select id from catalog.blob where due_at <= $1 order by due_at limit $2", Catalog::readId, now, limit);
    }

    <T> Flux<T> query(String sql, Function<Readable, T> read, Object... arguments) {
        return database.sql(sql)
                .bindValues(List.of(arguments))
                .map(read)
                .all()
                .onErrorComplete(error ->
                        error.getCause() instanceof R2dbcException cause && UNDEFINED_TABLE.equals(cause.getSqlState()))
                .onErrorMap(
                        error -> error instanceof DataAccessResourceFailureException
                                || error instanceof TransientDataAccessException,
                        error -> new CatalogUnavailable("the catalog's database is not available", error));
    }

    static BlobRecord readBlob(Readable row) {
        byte[] root = row.get("root", byte[].class);
        return new BlobRecord(
                readId(row),
                address(row, "owner"),
                get(row, "name", String.class),
                new BlobLayout(number(row, "size"), Encoding.ofCode(get(row, "encoding", Integer.class))),
                new GroupId(number(row, "group_id")),
                root == null ? null : Hash.of(root),
                BlobRecord.State.valueOf(get(row, "state", String.class)),
                Slot.inMask(get(row, "signed", Integer.class)),
                get(row, "created_at", Instant.class),
                get(row, "expires_at", Instant.class));
    }

    private static Provider readProvider(Readable row) {
        return new Provider(
                address(row, "address"),
                PublicKey.of(get(row, "public_key", byte[].class)),
                parseUrl(get(row, "url", String.class)),
                get(row, "failure_domain", String.class),
                number(row, "capacity_bytes"),
                new Amount(number(row, "stake_nanos")),
                Provider.State.valueOf(get(row, "state", String.class)));
    }

    /**
     * Never throws, because one provider's bad URL must make only its own slot unreadable, and not its whole groups.
     */
    static URI parseUrl(String text) {
        try {
            URI url = new URI(text).parseServerAuthority();
            // A query or a fragment would absorb the path that callers append, which would let the provider choose the
            // route that is called.
            return url.getRawQuery() == null && url.getRawFragment() == null ? url : UNUSABLE_URL;
        } catch (URISyntaxException _) {
            return UNUSABLE_URL;
        }
    }

    private static Channel readChannel(Readable row) {
        return state(row, Channel.class);
    }

    /** Decodes a struct of the contract from the column {@code state}, which holds it as BCS. */
    static <T> T state(Readable row, Class<T> type) {
        return MoveType.of(type).decode(get(row, "state", byte[].class));
    }

    static Address address(Readable row, String column) {
        return Address.of(get(row, column, byte[].class));
    }

    private static BlobId readId(Readable row) {
        return new BlobId(number(row, "id"));
    }

    static long number(Readable row, String column) {
        return get(row, column, Long.class);
    }

    static <T> T get(Readable row, String column, Class<T> type) {
        return Objects.requireNonNull(row.get(column, type), column);
    }
}
