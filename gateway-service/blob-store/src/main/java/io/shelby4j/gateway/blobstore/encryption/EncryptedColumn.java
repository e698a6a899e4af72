package io.shelby4j.gateway.blobstore.encryption;

/**
 * A column whose values are encrypted with the master key, and must be encrypted again when that key is rotated.
 *
 * @param id the table's primary key
 * @param present an SQL condition that selects the rows which have a value
 * @param batch how many values may be in memory at once
 */
public record EncryptedColumn(String table, String id, String column, String present, int batch) {
    /** A column of small values that every row has. */
    public EncryptedColumn(String table, String id, String column) {
        this(table, id, column, "true", 1000);
    }
}
