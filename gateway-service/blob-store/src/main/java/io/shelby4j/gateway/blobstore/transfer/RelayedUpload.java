package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Passes to the providers the bytes of a blob whose owner registered it with its root. Chunksets may come in any order
 * and may be repeated, and no buffer is held between them.
 */
public final class RelayedUpload {
    private final BlobRecord blob;
    private final BlockingAccount gateway;
    private final ChunksetPool pool;
    private final Clay clay;
    private final Map<Integer, List<Hash>> chunkRoots = new ConcurrentHashMap<>();

    /** Absent if the blob has already been committed, in which case the bytes are only checked against its root. */
    private @Nullable SlotUploads uploads;

    /** The bytes are not the ones that the owner committed to. */
    public static final class WrongBytes extends RuntimeException {
        private static final long serialVersionUID = 1;

        private WrongBytes(String message) {
            super(message);
        }
    }

    RelayedUpload(
            BlobRecord blob, BlockingAccount gateway, @Nullable SlotUploads uploads, ChunksetPool pool, Clay clay) {
        this.blob = blob;
        this.gateway = gateway;
        this.uploads = uploads;
        this.pool = pool;
        this.clay = clay;
    }

    public boolean has(int chunkset) {
        return chunkRoots.containsKey(chunkset);
    }

    /** @param expected the chunkset's root if it is known, in which case wrong bytes reach no provider */
    public synchronized void send(int chunkset, byte[] data, @Nullable Hash expected) {
        try (ChunksetPool.Chunkset coded = pool.borrow(blob.layout().chunkBytes(chunkset))) {
            for (int from = 0; from < data.length; from += coded.chunkBytes()) {
                coded.chunk(from / coded.chunkBytes())
                        .setBytes(0, data, from, Math.min(coded.chunkBytes(), data.length - from));
            }
            List<Hash> roots = coded.encode(clay, data.length).stream()
                    .map(Merkle::chunkRoot)
                    .toList();
            if (expected != null && !Merkle.root(roots).equals(expected)) {
                throw new WrongBytes("chunkset " + chunkset + " does not match the blob's registered root");
            }
            if (uploads != null && !roots.equals(chunkRoots.get(chunkset))) {
                uploads.each((slot, upload) -> {
                    upload.put(chunkset, coded.chunk(slot.index()));
                    return true;
                });
            }
            chunkRoots.put(chunkset, roots);
        }
    }

    /** Once every chunkset is sent, collects the receipts and marks the blob ready. May be repeated. */
    public synchronized void commit() {
        Commitment commitment = Commitment.of(IntStream.range(0, blob.layout().chunksets())
                .mapToObj(chunkset -> requireNonNull(chunkRoots.get(chunkset)))
                .toList());
        if (!commitment.root().equals(blob.root())) {
            throw new WrongBytes("the bytes lead to the root " + commitment.root()
                    + ", but the blob is registered with " + blob.root());
        }
        if (uploads != null) {
            try {
                gateway.commitBlob(blob.id(), commitment.root(), uploads.seal(commitment, blob.layout()));
            } catch (ContractAbort abort) {
                if (abort.error() != ContractError.ALREADY_COMMITTED) {
                    throw abort;
                }
            }
            uploads = null;
        }
    }
}
