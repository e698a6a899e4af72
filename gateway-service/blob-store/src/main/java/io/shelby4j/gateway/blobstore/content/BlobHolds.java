package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.host.Database;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps blobs from being deleted while they are written, read or copied.
 *
 * <p>Taking a hold costs no query. Each replica publishes its holds to the database every few seconds. After a blob
 * loses an extent, the collector leaves it alone for a grace period that is longer than that, so any replica that found
 * the blob earlier has published its hold by then.
 */
public final class BlobHolds {
    private final UUID gateway = UUID.randomUUID();
    private final Set<Hold> open = ConcurrentHashMap.newKeySet();
    private final Database database;

    public BlobHolds(Database database) {
        this.database = database;
    }

    /** The blobs that one request is using. */
    public final class Hold implements AutoCloseable {
        private final Set<UUID> blobs = ConcurrentHashMap.newKeySet();

        private Hold() {}

        public void add(UUID blob) {
            blobs.add(blob);
        }

        public void add(Slice slice) {
            if (slice.extent().place() instanceof Extent.InBlob place) {
                add(place.blob().name());
            }
        }

        @Override
        public void close() {
            open.remove(this);
        }
    }

    public Hold open() {
        Hold hold = new Hold();
        open.add(hold);
        return hold;
    }

    /** Writes this replica's holds to the database. They expire after a minute, in case the replica has crashed. */
    public synchronized void publish() {
        UUID[] blobs =
                open.stream().flatMap(hold -> hold.blobs.stream()).distinct().toArray(UUID[]::new);
        if (blobs.length == 0) {
            database.jdbc()
                    .sql("DELETE FROM holds WHERE gateway = ? OR until < now()")
                    .param(gateway)
                    .update();
            return;
        }
        database.jdbc().sql("""
                INSERT INTO holds VALUES (?, ?, now() + interval '1 minute')
                ON CONFLICT (gateway) DO UPDATE SET blobs = excluded.blobs, until = excluded.until
                """).param(gateway).param(blobs).update();
    }
}
