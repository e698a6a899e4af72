package io.shelby4j.gateway.blobstore.append;

import io.shelby4j.chain.Committed;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.protocol.BlobId;
import java.util.UUID;

/**
 * Where appended bytes went.
 *
 * @param offset counts the blob's bytes before encryption
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Placed(UUID name, Committed<BlobId> registration, byte[] wrappedKey, long offset, Run run) {}
