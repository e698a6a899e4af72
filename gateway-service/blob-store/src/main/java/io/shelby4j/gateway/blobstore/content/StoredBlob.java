package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.chain.Committed;
import io.shelby4j.host.Columns;
import io.shelby4j.protocol.BlobId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.UUID;

/**
 * A blob that this gateway owns, and that is committed or open.
 *
 * @param name its name on the chain, which is random and so reveals nothing about its contents
 * @param commit for an appendable blob, its registration
 * @param size its length before encryption, or 0 while it is open
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredBlob(UUID name, Committed<BlobId> commit, long size, byte[] wrappedKey) {
    public static final String COLUMNS =
            "blobs.name, blobs.size AS blob_size, blobs.sealed_key, blobs.blob_id, blobs.ledger_version";

    public static StoredBlob from(Columns row) {
        return new StoredBlob(
                row.uuid("name"),
                new Committed<>(new BlobId(row.number("blob_id")), row.number("ledger_version")),
                row.number("blob_size"),
                row.bytes("sealed_key"));
    }

    /** Maps the same {@link #COLUMNS} for a query that is not on a request's path. */
    public static StoredBlob map(ResultSet row) throws SQLException {
        return new StoredBlob(
                row.getObject("name", UUID.class),
                new Committed<>(new BlobId(row.getLong("blob_id")), row.getLong("ledger_version")),
                row.getLong("blob_size"),
                row.getBytes("sealed_key"));
    }
}
