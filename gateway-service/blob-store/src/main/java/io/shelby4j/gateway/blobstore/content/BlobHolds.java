package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.host.Database;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps blobs from being collected while they are written, read or copied.
 *
 * <p>Taking a hold costs no query. Each gateway publishes its holds every few seconds, and the collector leaves a blob
 * alone for a longer grace period after it loses an extent, so whoever found the blob before then has been heard from.
 */
public final class BlobHolds {
    private final UUID gateway = UUID.randomUUID();
    private final Set<Hold> open = ConcurrentHashMap.newKeySet();
    private final Database database;

    public BlobHolds(Database database) {
        this.database = database;
    }

    /** The blobs of one request. */
    public final class Hold implements AutoCloseable {
        private final Set<UUID> blobs = ConcurrentHashMap.newKeySet();

        private Hold() {}

        public void add(UUID blob) {
            blobs.add(blob);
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

    /** What a gateway published lapses a minute after it was last heard from. */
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
