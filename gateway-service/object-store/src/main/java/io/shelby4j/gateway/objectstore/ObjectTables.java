package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.encryption.EncryptedColumn;
import java.util.List;
import java.util.Set;

/** What the blob store's maintenance must be told about the object store's tables, whose meaning it does not know. */
public final class ObjectTables {
    /** The columns whose values are encrypted with the master key. */
    public static final List<EncryptedColumn> ENCRYPTED_COLUMNS =
            List.of(new EncryptedColumn("access_keys", "id", "sealed_secret"));

    /** The tables in which one row can be large. A bucket's row holds all its documents. */
    public static final Set<String> WITH_LARGE_ROWS = Set.of("buckets");

    private ObjectTables() {}
}
