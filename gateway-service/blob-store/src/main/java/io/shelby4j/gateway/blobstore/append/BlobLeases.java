package io.shelby4j.gateway.blobstore.append;

import io.shelby4j.chain.Committed;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The database's record of open blobs, and of which ones a running gateway is writing.
 *
 * <p>A blob whose lease has been taken away is compacted and then deleted. That needs no further fence against a writer
 * that was only paused. Nobody else shortens the blob, so its late extents are right, and are compacted in turn. Once the
 * blob's row is gone, the foreign key refuses them, and the write fails instead of being acknowledged.
 */
public final class BlobLeases {
    static final Duration TERM = Duration.ofMinutes(1);

    /** An ended lease queues its blob for the collector. The grace period then covers writes that have yet to add their extents. */
    private static final String END =
            "WITH ended AS (DELETE FROM blob_leases WHERE %s RETURNING blob) INSERT INTO releases (blob) SELECT blob FROM ended";

    private final Database database;
    private final Clock clock;

    public BlobLeases(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Records a blob before it is registered, so that a crash cannot leak it. */
    void create(UUID name, byte[] wrappedKey, Instant expiresAt) {
        database.jdbc()
                .sql("""
                        WITH created AS (
                            INSERT INTO blobs (name, size, is_pack, is_appendable, is_open, sealed_key, expires_at)
                            VALUES (?, 0, true, true, true, ?, ?) RETURNING name)
                        INSERT INTO blob_leases SELECT name, ? FROM created
                        """)
                .params(name, wrappedKey, expiresAt, clock.instant().plus(TERM))
                .update();
    }

    /** Returns false if the lease was lost while the registration was pending. */
    boolean registered(UUID name, Committed<BlobId> registration) {
        database.jdbc()
                .sql("UPDATE blobs SET blob_id = ?, ledger_version = ? WHERE name = ?")
                .params(registration.value().value(), registration.version(), name)
                .update();
        return !renew(List.of(name)).isEmpty();
    }

    /** Returns those of the blobs whose leases have not been taken away. */
    Set<UUID> renew(Collection<UUID> names) {
        return Set.copyOf(database.jdbc()
                .sql("UPDATE blob_leases SET until = ? WHERE blob = ANY(?) RETURNING blob")
                .param(clock.instant().plus(TERM))
                .param(names.toArray(UUID[]::new))
                .query((row, _) -> row.getObject(1, UUID.class))
                .list());
    }

    void committed(UUID name, long size) {
        database.jdbc()
                .sql("UPDATE blobs SET is_open = false, size = ? WHERE name = ?")
                .params(size, name)
                .update();
    }

    void end(UUID name) {
        database.jdbc().sql(END.formatted("blob = ?")).param(name).update();
    }

    /** Takes over the open blobs of gateways that have died or stalled. */
    public void endExpired() {
        database.jdbc().sql(END.formatted("until < ?")).param(clock.instant()).update();
    }

    /** Counts the blobs that hold data and that no provider has signed for yet. */
    public static long countUncommitted(JdbcClient jdbc) {
        return jdbc.sql(
                        "SELECT count(*) FROM blobs WHERE is_pack AND size < 1048576 AND is_open AND EXISTS (SELECT FROM extents WHERE blob = name)")
                .query(Long.class)
                .single();
    }
}
