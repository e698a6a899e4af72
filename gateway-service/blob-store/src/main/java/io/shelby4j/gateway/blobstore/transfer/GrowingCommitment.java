package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The Merkle tree of an open blob. It keeps the root of each finished chunk, and the block hashes of the unfinished ones. */
final class GrowingCommitment {
    private final List<List<Hash>> chunkRoots = new ArrayList<>();
    private final List<List<Hash>> unfinished =
            Stream.<List<Hash>>generate(ArrayList::new).limit(Slot.COUNT).toList();
    private long rows;

    /** @param blockHashes for each slot, the hash of each of its new blocks */
    synchronized void add(List<List<Hash>> blockHashes) {
        for (int row = 0; row < blockHashes.getFirst().size(); row++) {
            for (int slot = 0; slot < Slot.COUNT; slot++) {
                unfinished.get(slot).add(blockHashes.get(slot).get(row));
            }
            if (++rows % Run.STRIPE_ROWS == 0) {
                chunkRoots.add(unfinishedRoots());
                unfinished.forEach(List::clear);
            }
        }
    }

    synchronized BlobLayout layout() {
        return new BlobLayout(rows * BlobLayout.ROW_BYTES, Encoding.APPENDABLE);
    }

    synchronized Commitment commitment() {
        List<List<Hash>> all = new ArrayList<>(chunkRoots);
        if (rows % Run.STRIPE_ROWS != 0) {
            all.add(unfinishedRoots());
        }
        return Commitment.of(all);
    }

    private List<Hash> unfinishedRoots() {
        return unfinished.stream().map(Merkle::root).toList();
    }
}
