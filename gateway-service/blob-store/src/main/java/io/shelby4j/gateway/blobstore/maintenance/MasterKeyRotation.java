package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.gateway.blobstore.encryption.EncryptedColumn;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.host.Database;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Encrypts the database's secrets again with the current master key, after that key has been rotated. No blob is
 * rewritten.
 */
public final class MasterKeyRotation {
    private static final Logger log = LoggerFactory.getLogger(MasterKeyRotation.class);

    /** The condition on extents is that of the index of unpacked extents. */
    private static final List<EncryptedColumn> OWN_COLUMNS = List.of(
            new EncryptedColumn("blobs", "name", "sealed_key"),
            new EncryptedColumn("extents", "id", "sealed_bytes", "blob IS NULL", 16));

    private final Database database;
    private final MasterKeys masterKeys;
    private final List<EncryptedColumn> columns;

    /** @param otherColumns the encrypted columns of tables that are not the blob store's */
    public MasterKeyRotation(Database database, MasterKeys masterKeys, List<EncryptedColumn> otherColumns) {
        this.columns =
                Stream.concat(otherColumns.stream(), OWN_COLUMNS.stream()).toList();
        this.database = database;
        this.masterKeys = masterKeys;
    }

    /** Refuses a key file that cannot decrypt everything, before the gateway adds data under the wrong key. */
    public void requireEveryKey() {
        for (EncryptedColumn target : columns) {
            String query = "SELECT DISTINCT %s AS prefix FROM %s WHERE %s"
                    .formatted(prefix(target), target.table(), target.present());
            if (!database.jdbc().sql(query).query((row, _) -> row.getBytes(1)).list().stream()
                    .allMatch(masterKeys::canDecrypt)) {
                throw new IllegalStateException(
                        "the database holds secrets encrypted with a master key that is not in the"
                                + " master key file; put that key back");
            }
        }
    }

    /** How many secrets still need a key other than the current one. */
    public long remaining() {
        return columns.stream()
                .mapToLong(target -> database.jdbc()
                        .sql("SELECT count(*)" + stale(target))
                        .param(masterKeys.currentPrefix())
                        .query(Long.class)
                        .single())
                .sum();
    }

    public void reencryptAll() {
        if (masterKeys.hasRetiredKeys()) {
            columns.forEach(this::reencrypt);
        }
    }

    private void reencrypt(EncryptedColumn target) {
        String select = "SELECT %s AS id, %s AS value%s LIMIT %d"
                .formatted(target.id(), target.column(), stale(target), target.batch());
        String update = "UPDATE %1$s SET %2$s = ? WHERE %3$s = ? AND %2$s IS NOT NULL"
                .formatted(target.table(), target.column(), target.id());
        List<Map.Entry<Object, byte[]>> rows;
        do {
            rows = database.jdbc()
                    .sql(select)
                    .param(masterKeys.currentPrefix())
                    .query((row, _) -> Map.entry(row.getObject("id"), row.getBytes("value")))
                    .list();
            rows.forEach(row -> database.jdbc()
                    .sql(update)
                    .param(masterKeys.encrypt(masterKeys.decrypt(row.getValue())))
                    .param(row.getKey())
                    .update());
            if (!rows.isEmpty()) {
                log.info("Encrypted {} rows of {} again with the current master key", rows.size(), target.table());
            }
        } while (rows.size() == target.batch());
    }

    private static String stale(EncryptedColumn target) {
        return " FROM %s WHERE %s AND %s <> ?".formatted(target.table(), target.present(), prefix(target));
    }

    /** The SQL for a value's first bytes, which name the key that encrypted it. */
    private static String prefix(EncryptedColumn target) {
        return "substring(" + target.column() + " FOR 5)";
    }
}
