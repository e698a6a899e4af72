package io.shelby4j.gateway.objectstore.recovery;

import io.shelby4j.gateway.blobstore.recovery.LogRestorer;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import io.shelby4j.host.Database;
import java.time.Duration;
import java.time.Instant;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Rebuilds the users, buckets and objects from the recovery log. This is what {@code shelby4j recover} runs. */
public final class Restorer {
    private final LogRestorer log;

    /** @param asOf when the last batch that was replayed was written */
    public record Recovered(Instant asOf, long users, long buckets, long objects, long uploads) {}

    public Restorer(Database database, LogStore store) {
        this.log = new LogRestorer(database, store);
    }

    /**
     * @param replace whether the database may already have buckets, which are then discarded
     * @param patience how long the catalog may take to catch up with the chain
     */
    public Recovered recover(boolean replace, Duration patience) {
        return log.restore(
                new LogRestorer.Hooks<>() {
                    @Override
                    public void beforeReplacing(JdbcClient jdbc) {
                        if (!replace
                                && jdbc.sql("SELECT EXISTS (SELECT FROM buckets)")
                                        .query(Boolean.class)
                                        .single()) {
                            throw new IllegalStateException(
                                    "the database is older than the log, but it has buckets; add --replace"
                                            + " to discard what it holds for what the log does");
                        }
                    }

                    @Override
                    public Recovered afterReplacing(JdbcClient jdbc, Instant asOf) {
                        Usage.recount(jdbc);
                        return summary(jdbc, asOf);
                    }
                },
                patience);
    }

    /** Keeps the database as it is, and lets it continue the log. Whatever only the log had is given up. */
    public void keepDatabase(Duration patience) {
        log.keepDatabase(patience);
    }

    private static Recovered summary(JdbcClient jdbc, Instant asOf) {
        return jdbc.sql("""
                        SELECT (SELECT count(*) FROM users) AS users, (SELECT count(*) FROM buckets) AS buckets,
                               (SELECT coalesce(sum(objects), 0)::bigint FROM usage) AS objects,
                               (SELECT count(*) FROM uploads) AS uploads
                        """)
                .query((row, _) -> new Recovered(
                        asOf,
                        row.getLong("users"),
                        row.getLong("buckets"),
                        row.getLong("objects"),
                        row.getLong("uploads")))
                .single();
    }
}
