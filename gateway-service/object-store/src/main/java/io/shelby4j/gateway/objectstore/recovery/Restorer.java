package io.shelby4j.gateway.objectstore.recovery;

import io.shelby4j.gateway.blobstore.recovery.LogRestorer;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import io.shelby4j.host.Database;
import io.shelby4j.host.Sql;
import java.time.Duration;
import java.time.Instant;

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
                    public void beforeReplacing(Sql sql) {
                        if (!replace && sql.any("SELECT FROM buckets LIMIT 1")) {
                            throw new IllegalStateException(
                                    "the database is older than the log, but it has buckets; add --replace"
                                            + " to discard what it holds for what the log does");
                        }
                    }

                    @Override
                    public Recovered afterReplacing(Sql sql, Instant asOf) {
                        Usage.recount(sql);
                        return summary(sql, asOf);
                    }
                },
                patience);
    }

    /** Keeps the database as it is, and lets it continue the log. Whatever only the log had is given up. */
    public void keepDatabase(Duration patience) {
        log.keepDatabase(patience);
    }

    private static Recovered summary(Sql sql, Instant asOf) {
        return sql.first(
                        """
                        SELECT (SELECT count(*) FROM users) AS users, (SELECT count(*) FROM buckets) AS buckets,
                               (SELECT coalesce(sum(objects), 0)::bigint FROM usage) AS objects,
                               (SELECT count(*) FROM uploads) AS uploads
                        """,
                        row -> new Recovered(
                                asOf,
                                row.number("users"),
                                row.number("buckets"),
                                row.number("objects"),
                                row.number("uploads")))
                .orElseThrow();
    }
}
