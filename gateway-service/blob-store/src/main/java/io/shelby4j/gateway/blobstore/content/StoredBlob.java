package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.chain.Committed;
import io.shelby4j.host.Columns;
import io.shelby4j.protocol.BlobId;
import java.util.UUID;

/**
 * A committed blob of this gateway's.
 *
 * @param name its name on the chain, which says nothing of what it holds
 * @param size its length before encryption
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredBlob(UUID name, Committed<BlobId> commit, long size, byte[] sealedKey) {
    public static final String COLUMNS =
            "blobs.name, blobs.size, blobs.sealed_key, blobs.blob_id, blobs.ledger_version";

    public static StoredBlob from(Columns row) {
        return new StoredBlob(
                row.uuid("name"),
                new Committed<>(new BlobId(row.number("blob_id")), row.number("ledger_version")),
                row.number("size"),
                row.bytes("sealed_key"));
    }
}
