package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.host.Database;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Seals the database's secrets again under the current master key. No blob is touched. */
public final class MasterKeyRotation {
    private static final Logger log = LoggerFactory.getLogger(MasterKeyRotation.class);

    private record SealedColumn(String table, String id, String column, int batch) {
        String prefix() {
            return "substring(" + column + " FOR 5)";
        }
    }

    private static final List<SealedColumn> COLUMNS = List.of(
            new SealedColumn("access_keys", "id", "sealed_secret", 1000),
            new SealedColumn("blobs", "name", "sealed_key", 1000),
            new SealedColumn("extents", "id", "sealed_bytes", 16));

    private final Database database;
    private final MasterKeys masterKeys;

    public MasterKeyRotation(Database database, MasterKeys masterKeys) {
        this.database = database;
        this.masterKeys = masterKeys;
    }

    /** Refuses a key file that could not open everything, before the gateway adds data under the wrong key. */
    public void requireEveryKey() {
        for (SealedColumn target : COLUMNS) {
            String query = "SELECT DISTINCT %s AS prefix FROM %s WHERE %s"
                    .formatted(target.prefix(), target.table(), present(target));
            if (!database.sql().list(query, row -> row.bytes("prefix")).stream().allMatch(masterKeys::opens)) {
                throw new IllegalStateException("the database holds secrets sealed by a master key that is not in the"
                        + " master key file; put that key back");
            }
        }
    }

    /** How many secrets still need a key other than the current one. */
    public long remaining() {
        return COLUMNS.stream()
                .mapToLong(target -> database.sql()
                        .first("SELECT count(*) AS n" + stale(target), row -> row.number("n"), (Object)
                                masterKeys.currentPrefix())
                        .orElseThrow())
                .sum();
    }

    public void reseal() {
        if (masterKeys.hasRetiredKeys()) {
            database.exclusively("reseal", () -> COLUMNS.forEach(this::reseal));
        }
    }

    private void reseal(SealedColumn target) {
        String select = "SELECT %s AS id, %s AS value%s LIMIT %d"
                .formatted(target.id(), target.column(), stale(target), target.batch());
        String update = "UPDATE %1$s SET %2$s = $2 WHERE %3$s = $1 AND %2$s IS NOT NULL"
                .formatted(target.table(), target.column(), target.id());
        List<Map.Entry<Object, byte[]>> rows;
        do {
            rows = database.sql()
                    .list(select, row -> Map.entry(row.get("id", Object.class), row.bytes("value")), (Object)
                            masterKeys.currentPrefix());
            rows.forEach(row ->
                    database.sql().update(update, row.getKey(), masterKeys.seal(masterKeys.open(row.getValue()))));
            if (!rows.isEmpty()) {
                log.info("Sealed {} rows of {} under the current master key", rows.size(), target.table());
            }
        } while (rows.size() == target.batch());
    }

    private static String stale(SealedColumn target) {
        return " FROM %s WHERE %s AND %s <> $1".formatted(target.table(), present(target), target.prefix());
    }

    /** For extents, the condition of the index of unpacked ones. */
    private static String present(SealedColumn target) {
        return target.table().equals("extents") ? "blob IS NULL" : "true";
    }
}
