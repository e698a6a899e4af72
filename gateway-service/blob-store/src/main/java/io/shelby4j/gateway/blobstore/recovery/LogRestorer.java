package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.gateway.blobstore.recovery.LogState.Snapshot;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.BlobRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Rebuilds the database from the log, in one transaction. It only reads the network, so it can always be tried again. */
public final class LogRestorer {
    private static final Logger log = LoggerFactory.getLogger(LogRestorer.class);

    private final Database database;
    private final LogStore store;

    /** The steps of a recovery that need to know what the tables mean. Both run in the recovery's transaction. */
    public interface Hooks<T> {
        /** Throws if what the database holds must not be replaced. */
        void beforeReplacing(JdbcClient jdbc);

        /**
         * Fills the tables that follow from the restored ones, and returns the recovery's result.
         *
         * @param asOf when the last batch that was replayed was written
         */
        T afterReplacing(JdbcClient jdbc, Instant asOf);
    }

    public LogRestorer(Database database, LogStore store) {
        this.database = database;
        this.store = store;
    }

    /** @param patience how long the catalog may take to catch up with the chain */
    public <T> T restore(Hooks<T> hooks, Duration patience) {
        return database.jdbcTransaction(jdbc -> {
            List<BlobRecord> blobs = newerLog(jdbc, patience);
            hooks.beforeReplacing(jdbc);
            int end = blobs.size();
            long base = LogBlob.NO_BASE;
            while (base == LogBlob.NO_BASE) {
                if (end == 0) {
                    throw new IllegalStateException("the log holds no whole snapshot, so nothing can be recovered");
                }
                base = store.read(blobs.get(--end)).base();
            }
            Replay replay = new Replay(jdbc);
            replayAll(replay, run(blobs.subList(0, end + 1), base));
            long rows = replay.install();
            // An interrupted batch is not part of the restored state, but a later replay will pass through its blobs.
            // So the next batch must write those rows again.
            blobs.subList(end + 1, blobs.size())
                    .forEach(blob -> store.read(blob).rows().forEach(replay::noteAsChanged));
            rebuildReleases(jdbc);
            takeOver(
                    jdbc,
                    blobs,
                    new LogState(LogStore.numberOf(blobs.getLast()), new Snapshot(base, rows, null), null));
            return hooks.afterReplacing(jdbc, blobs.get(end).createdAt());
        });
    }

    /** Lets the database continue the log as it is. Its first whole snapshot will supersede all that the log holds. */
    public void keepDatabase(Duration patience) {
        database.inJdbcTransaction(jdbc -> {
            List<BlobRecord> blobs = newerLog(jdbc, patience);
            takeOver(jdbc, blobs, new LogState(LogStore.numberOf(blobs.getLast()), null, null));
        });
    }

    private List<BlobRecord> newerLog(JdbcClient jdbc, Duration patience) {
        Database.awaitTurn(jdbc, RecoveryLog.LOCK);
        BlobRecord newest = store.newest(1, patience)
                .orElseThrow(() -> new IllegalStateException("this account has no log on the network; check that"
                        + " key-file and the chain's settings are the lost gateway's"));
        if (RecoveryLog.isOwn(jdbc, newest)) {
            throw new IllegalStateException("the database is as new as the log, so there is nothing to recover");
        }
        return store.from(1);
    }

    /** Returns the blobs from this number on, and throws if any is missing. */
    private static List<BlobRecord> run(List<BlobRecord> blobs, long first) {
        List<BlobRecord> run =
                blobs.stream().filter(blob -> LogStore.numberOf(blob) >= first).toList();
        for (int i = 0; i < run.size(); i++) {
            if (LogStore.numberOf(run.get(i)) != first + i) {
                throw new IllegalStateException("blob " + (first + i) + " of the log has expired or been deleted");
            }
        }
        return run;
    }

    private void replayAll(Replay replay, List<BlobRecord> blobs) {
        for (int i = 0; i < blobs.size(); i++) {
            log.info("Replaying blob {} of {}", i + 1, blobs.size());
            store.read(blobs.get(i)).rows().forEach(replay::apply);
        }
    }

    /** The log leaves this table out, so every blob that could be dead or sparse is queued for the collector again. */
    private static void rebuildReleases(JdbcClient jdbc) {

        jdbc.sql("TRUNCATE releases").update();
        jdbc.sql("""
                INSERT INTO releases (blob)
                SELECT name FROM blobs WHERE is_pack OR NOT EXISTS (SELECT FROM extents WHERE blob = name AND length = size)
                """).update();
    }

    private static void takeOver(JdbcClient jdbc, List<BlobRecord> blobs, LogState state) {
        jdbc.sql("DELETE FROM log_blobs").update();
        blobs.forEach(blob -> LogState.enter(jdbc, blob, 0));
        state.save(jdbc);
    }
}
