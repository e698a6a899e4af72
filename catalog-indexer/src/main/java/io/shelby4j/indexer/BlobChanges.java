package io.shelby4j.indexer;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.BlobClosedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobDeletedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpirationExtendedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpiredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobRegisteredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobSignersChangedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobWrittenEvent;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.Shelves.BlobShelvedEvent;
import io.shelby4j.chain.move.Event;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Collects the blob events of one database transaction, and writes them with one statement for each kind of event. The
 * kinds are applied in a fixed order: registration, close, commit, signers, audit position, renewal, and deletion or expiry.
 * Every order that the contract allows for one blob has the same result as that one.
 */
final class BlobChanges {
    private record Ending(BlobId id, BlobRecord.State state, long version) {}

    private final List<Blob> registered = new ArrayList<>();
    private final List<BlobClosedEvent> closed = new ArrayList<>();
    private final List<BlobWrittenEvent> written = new ArrayList<>();
    private final Map<BlobId, BlobExpirationExtendedEvent> lastRenewals = new HashMap<>();
    private final Map<BlobId, BlobSignersChangedEvent> lastSigners = new HashMap<>();
    private final Map<BlobId, BlobShelvedEvent> lastPositions = new HashMap<>();
    private final List<Ending> ended = new ArrayList<>();

    void add(long version, Event event) {
        switch (event) {
            case BlobRegisteredEvent registration -> registered.add(registration.blob());
            case BlobClosedEvent close -> closed.add(close);
            case BlobWrittenEvent commit -> written.add(commit);
            case BlobSignersChangedEvent signers -> lastSigners.put(signers.id(), signers);
            case BlobShelvedEvent place -> lastPositions.put(place.id(), place);
            case BlobExpirationExtendedEvent renewal -> lastRenewals.put(renewal.id(), renewal);
            case BlobDeletedEvent deletion -> ended.add(new Ending(deletion.id(), BlobRecord.State.DELETED, version));
            case BlobExpiredEvent expiry -> ended.add(new Ending(expiry.id(), BlobRecord.State.EXPIRED, version));
            default -> {}
        }
    }

    void write(JdbcClient jdbc) {
        List<Registration> registrations =
                registered.stream().map(Blob::registration).toList();
        updateRows(
                jdbc,
                """
                insert into catalog.blob
                    (id, owner, name, size, encoding, group_id, created_at, commit_by, root, expires_at, state, signed)
                select id, decode(owner, 'hex'), name, size, encoding, group_id, created_at, commit_by,
                    decode(nullif(root, ''), 'hex'), expires_at, 'REGISTERED', 0
                from unnest(?::bigint[], ?::text[], ?::text[], ?::bigint[], ?::integer[], ?::bigint[],
                    ?::timestamptz[], ?::timestamptz[], ?::text[], ?::timestamptz[])
                    as new (id, owner, name, size, encoding, group_id, created_at, commit_by, root, expires_at)
                """,
                column(registrations, Long[]::new, blob -> blob.id().value()),
                column(registrations, String[]::new, blob -> hex(blob.owner().toBytes())),
                column(registrations, String[]::new, Registration::name),
                column(registrations, Long[]::new, Registration::size),
                column(registrations, Integer[]::new, blob -> blob.encoding().code()),
                column(registrations, Long[]::new, blob -> blob.group().value()),
                column(registrations, Instant[]::new, Registration::createdAt),
                column(registrations, Instant[]::new, Registration::commitBy),
                column(registered, String[]::new, blob -> hex(blob.root().toArray())),
                column(registered, Instant[]::new, Blob::expiresAt));
        updateRows(
                jdbc,
                """
                update catalog.blob set size = new.size
                from unnest(?::bigint[], ?::bigint[]) as new (id, size) where blob.id = new.id
                """,
                column(closed, Long[]::new, close -> close.id().value()),
                column(closed, Long[]::new, BlobClosedEvent::size));
        updateRows(
                jdbc,
                """
                update catalog.blob set state = 'READY', root = decode(new.root, 'hex'), signed = new.signed
                from unnest(?::bigint[], ?::text[], ?::integer[]) as new (id, root, signed) where blob.id = new.id
                """,
                column(written, Long[]::new, commit -> commit.id().value()),
                column(written, String[]::new, commit -> hex(commit.root().toArray())),
                column(written, Integer[]::new, BlobWrittenEvent::signed));
        updateRows(
                jdbc,
                """
                update catalog.blob set signed = new.signed
                from unnest(?::bigint[], ?::integer[]) as new (id, signed) where blob.id = new.id
                """,
                column(lastSigners.keySet(), Long[]::new, BlobId::value),
                column(lastSigners.values(), Integer[]::new, BlobSignersChangedEvent::signed));
        updateRows(
                jdbc,
                """
                update catalog.blob set shelf = new.shelf, place = new.place, since = new.since
                from unnest(?::bigint[], ?::bigint[], ?::bigint[], ?::bigint[]) as new (id, shelf, place, since)
                where blob.id = new.id
                """,
                column(lastPositions.keySet(), Long[]::new, BlobId::value),
                column(lastPositions.values(), Long[]::new, BlobShelvedEvent::shelf),
                column(lastPositions.values(), Long[]::new, BlobShelvedEvent::place),
                column(lastPositions.values(), Long[]::new, BlobShelvedEvent::since));
        updateRows(
                jdbc,
                """
                update catalog.blob set expires_at = new.expires_at
                from unnest(?::bigint[], ?::timestamptz[]) as new (id, expires_at) where blob.id = new.id
                """,
                column(
                        lastRenewals.values(),
                        Long[]::new,
                        renewal -> renewal.id().value()),
                column(lastRenewals.values(), Instant[]::new, BlobExpirationExtendedEvent::expiresAt));
        updateRows(
                jdbc,
                """
                update catalog.blob set state = new.state, ended_version = new.version
                from unnest(?::bigint[], ?::text[], ?::bigint[]) as new (id, state, version) where blob.id = new.id
                """,
                column(ended, Long[]::new, ending -> ending.id().value()),
                column(ended, String[]::new, ending -> ending.state().name()),
                column(ended, Long[]::new, Ending::version));
    }

    /** Runs a statement that takes one array for each column, and checks that it changed one row for each element. */
    private static void updateRows(JdbcClient jdbc, String statement, Object[]... columns) {
        int rows = columns[0].length;
        if (rows > 0 && jdbc.sql(statement).params((Object[]) columns).update() != rows) {
            throw new IllegalStateException("an event names a blob that the catalog lacks; rebuild it from a"
                    + " shelby.indexer.start-version at or before the contract's publication");
        }
    }

    private static <T, V> V[] column(Collection<T> rows, IntFunction<V[]> array, Function<T, V> value) {
        return rows.stream().map(value).toArray(array);
    }

    /** Byte strings are sent as hex text, because the driver does not bind arrays of byte arrays correctly. */
    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }
}
