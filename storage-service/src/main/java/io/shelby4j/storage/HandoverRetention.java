package io.shelby4j.storage;

import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainException;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides when a provider may remove the chunks of a slot that it has handed over.
 *
 * <p>A successor can sign for chunks that it does not have. The former holder therefore keeps its copy until the audits
 * would have ejected such a successor. If the successor never signs for a blob, the copy is kept for the blob's whole
 * life, because it may be needed to rebuild the blob.
 */
final class HandoverRetention {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);
    /**
     * The epochs to wait beyond the time allowed for answering a duty. A successor is first audited in the epoch after
     * the handover, and an overdue duty is penalised at the start of an epoch.
     */
    private static final int EXTRA_EPOCHS = 2;

    private final BlockingCatalog catalog;
    private final BlockingHoldings holdings;
    private final BlockingContract contract;

    HandoverRetention(BlockingCatalog catalog, BlockingContract contract) {
        this.catalog = catalog;
        this.holdings = catalog.holdings();
        this.contract = contract;
    }

    /**
     * Returns those of the blobs whose chunks the provider may remove. The records only select the candidates, which
     * are then checked against the current catalog.
     */
    List<BlobId> safeToRemove(HostedProvider provider, List<BlobRecord> blobs) {
        Address address = provider.key().address();
        Set<GroupId> held = holdings.of(address).keySet();
        List<BlobId> candidates = blobs.stream()
                .filter(blob -> blob.state() == BlobRecord.State.READY && !held.contains(blob.group()))
                .map(BlobRecord::id)
                .toList();
        if (candidates.isEmpty()) {
            return List.of();
        }
        return slotsSafeWithOthers(address, candidates).entrySet().stream()
                .filter(safe -> Slot.all().stream()
                        .allMatch(slot -> safe.getValue().contains(slot)
                                || !provider.damagedBlobs().repairs().isPresent(safe.getKey(), slot)))
                .map(Map.Entry::getKey)
                .toList();
    }

    /**
     * The catalog may be replaying old history, so it must first reach the chain's latest version. If the chain does
     * not answer, nothing is considered safe.
     */
    private Map<BlobId, Set<Slot>> slotsSafeWithOthers(Address provider, List<BlobId> blobs) {
        try {
            long epochs = contract.auditPolicy().responseEpochs() + EXTRA_EPOCHS;
            long version = contract.head().version();
            catalog.awaitVersion(version, CATALOG_WAIT);
            return holdings.safeWithOthers(provider, blobs, epochs, version);
        } catch (ChainException _) {
            return Map.of();
        }
    }
}
