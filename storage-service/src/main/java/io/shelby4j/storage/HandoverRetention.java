package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import reactor.core.publisher.Mono;

/**
 * Decides when a provider may drop the chunks of a slot that it has handed over.
 *
 * <p>A successor's signature is only its word, so they are kept until audits would have had it ejected for a false one.
 * If it has not signed for a blob they are kept for good, since they may be what saves it.
 */
final class HandoverRetention {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);
    /** Besides the time to answer: a successor is first audited in the next epoch, and judged at the start of one. */
    private static final int MORE_EPOCHS = 2;

    private final Catalog catalog;
    private final Holdings holdings;
    private final ShelbyContract contract;

    HandoverRetention(Catalog catalog, ShelbyContract contract) {
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
        this.contract = contract;
    }

    /** Those of these blobs that are safe with their slot's new holder. The records only say which are worth asking about. */
    List<BlobId> handedOver(HostedProvider provider, List<BlobRecord> blobs) {
        Address address = provider.key().address();
        Set<GroupId> held = requireNonNull(holdings.of(address).block()).keySet();
        List<BlobId> left = blobs.stream()
                .filter(blob -> blob.state() == BlobRecord.State.READY && !held.contains(blob.group()))
                .map(BlobRecord::id)
                .toList();
        if (left.isEmpty()) {
            return List.of();
        }
        return safeNow(address, left).entrySet().stream()
                .filter(safe -> Slot.all().stream()
                        .allMatch(slot -> safe.getValue().contains(slot)
                                || !provider.losses().repairs().isPresent(safe.getKey(), slot)))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The catalog may be replaying old history, so it must have reached the chain's present. */
    private Map<BlobId, Set<Slot>> safeNow(Address provider, List<BlobId> blobs) {
        return Mono.zip(contract.auditPolicy(), contract.node().head().map(LedgerHead::version))
                .flatMap(chain -> catalog.awaitVersion(chain.getT2(), CATALOG_WAIT)
                        .then(holdings.safeWithOthers(
                                provider, blobs, chain.getT1().responseEpochs() + MORE_EPOCHS, chain.getT2())))
                .onErrorComplete(ChainException.class)
                .blockOptional()
                .orElse(Map.of());
    }
}
