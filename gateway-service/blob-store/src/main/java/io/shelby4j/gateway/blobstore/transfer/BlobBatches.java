package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.move.Call;
import io.shelby4j.host.Parallel;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Gatherers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews and deletes many blobs, in batches that are sent in parallel. The contract applies a batch entirely or not at all,
 * so a batch that it refuses is sent again one blob at a time. Both calls are safe to repeat.
 */
public final class BlobBatches {
    private static final Logger log = LoggerFactory.getLogger(BlobBatches.class);
    private static final int PARALLEL_TRANSACTIONS = 16;

    private final BlockingAccount account;

    public BlobBatches(BlockingAccount account) {
        this.account = account;
    }

    /** Returns the blobs that were renewed. A blob that the contract refuses to renew is logged and left out. */
    public List<UUID> renew(List<UUID> names, Instant expiresAt) {
        return send(
                names,
                batch -> new BlobMetadata.RenewMultipleBlobs(batch, expiresAt),
                name -> renewOne(name, expiresAt));
    }

    /** A blob that is already gone is skipped. */
    public void delete(List<UUID> names) {
        send(names, BlobMetadata.DeleteMultipleBlobs::new, this::deleteOne);
    }

    /** Returns the blobs to which the call was applied. */
    private List<UUID> send(List<UUID> names, Function<List<String>, Call> batchCall, Predicate<UUID> sendOne) {
        List<List<UUID>> batches = names.stream()
                .gather(Gatherers.windowFixed(BlobMetadata.SAFE_BATCH))
                .toList();
        return Parallel.map(
                        batches,
                        PARALLEL_TRANSACTIONS,
                        batch -> batch.size() > 1
                                        && trySend(batchCall.apply(batch.stream()
                                                .map(UUID::toString)
                                                .toList()))
                                ? batch
                                : sendEach(batch, sendOne))
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private boolean trySend(Call batch) {
        try {
            account.send(batch);
            return true;
        } catch (ContractAbort _) {
            return false;
        } catch (ChainException e) {
            // The contract of release 0.1.0 cannot renew a batch.
            if (String.valueOf(e.getMessage()).contains("FUNCTION_RESOLUTION_FAILURE")) {
                return false;
            }
            throw e;
        }
    }

    private static List<UUID> sendEach(List<UUID> batch, Predicate<UUID> sendOne) {
        return Parallel.map(batch, PARALLEL_TRANSACTIONS, name -> sendOne.test(name) ? List.of(name) : List.<UUID>of())
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private boolean renewOne(UUID name, Instant expiresAt) {
        try {
            account.renewBlob(name.toString(), expiresAt);
            return true;
        } catch (ContractAbort refusal) {
            log.warn("Could not renew blob {}: {}", name, refusal.getMessage());
            return false;
        }
    }

    private boolean deleteOne(UUID name) {
        try {
            account.deleteBlob(name.toString());
            return true;
        } catch (ContractAbort abort) {
            if (abort.error() != ContractError.BLOB_NOT_FOUND) {
                throw abort;
            }
            return false;
        }
    }
}
