package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import io.shelby4j.testkit.Disks;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Compares the files on the providers' volumes with the catalog's record of who holds each slot. */
final class SlotPlacement {
    private final TestNetwork network;
    private final BlockingCatalog catalog;

    SlotPlacement(TestNetwork network) {
        this.network = network;
        this.catalog = new BlockingCatalog(network.catalog());
    }

    /**
     * Asserts that there are this many committed blobs, and that each of their slots is on its holder's volume. The
     * only other files allowed are the copies that a handover explains: a former holder keeps its copy until its
     * successor has been audited, and a successor fetches its copy before it takes over.
     *
     * @param volumes the volumes of the providers that have not left or been ejected
     */
    void assertEverySlotIsWithItsHolder(int blobCount, List<Path> volumes) {
        network.awaitCatalog();
        List<BlobRecord> blobs =
                catalog.search(new BlobSearch(new BlobSearch.All(List.of()), List.of(), 0, 1000)).stream()
                        .filter(blob -> blob.state() == BlobRecord.State.READY)
                        .toList();
        assertThat(blobs).hasSize(blobCount);

        List<HeldSlot> successors = catalog.slots().moving();
        Set<Path> held = new HashSet<>();
        Set<Path> copies = new HashSet<>();
        for (BlobRecord blob : blobs) {
            PlacementGroup group = catalog.group(blob.group()).orElseThrow();
            Slot.all().forEach(slot -> held.add(file(group.holder(slot).address(), blob, slot)));
            Stream.concat(catalog.slots().formerHoldersIn(blob.group()).stream(), successors.stream())
                    .filter(other -> other.group().equals(blob.group()))
                    .forEach(other -> copies.add(file(other.provider(), blob, other.slot())));
        }
        copies.removeAll(held);

        assertThat(Disks.files(volumes))
                .filteredOn(file -> !copies.contains(file))
                .containsExactlyInAnyOrderElementsOf(held);
    }

    Path file(Address provider, BlobRecord blob, Slot slot) {
        return network.folder()
                .volume(network.numberOf(provider))
                .resolve("slots/%02x/%s.%s".formatted(blob.id().value() % 256, blob.id(), slot));
    }
}
