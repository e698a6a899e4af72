package io.shelby4j.storage;

import static io.shelby4j.storage.TestStorageService.assertRefused;
import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.storage.volume.TestSlot;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A provider finds what it has lost, accepts repairs from its operator, and removes the blobs that have ended. */
class ProviderIntegrityTest {
    private static final ChunkRead WHOLE = ChunkRead.whole(LAYOUT, 0);

    private static TestStorageService service;

    private final TestSlot data = service.store(1);
    private final BlobRecord blob = data.blob();
    private final AccountKey holder = service.holder(blob, SLOT);
    private final OperatorClient operator = service.operator(blob, holder);

    @BeforeAll
    static void start(@TempDir Path folder) {
        service = new TestStorageService(folder);
    }

    @AfterAll
    static void stop() {
        service.close();
    }

    @Test
    void onlyTheOperatorMayRepairAndOnlyWithTheRightBytes() throws IOException {
        OperatorClient neighbour = service.operator(blob, service.holder(blob, new Slot(4)));
        byte[] wrong = await(operator.read(WHOLE));
        wrong[77] ^= 1;
        assertRefused(neighbour.read(WHOLE), Reason.FORBIDDEN);
        assertRefused(neighbour.startRepair(), Reason.FORBIDDEN);

        Files.delete(service.file(blob));
        assertRefused(operator.writeRebuilt(0, wrong, 0), Reason.MISMATCH);
        await(operator.startRepair());
        assertRefused(operator.writeRebuilt(0, wrong, 0), Reason.MISMATCH);
        assertRefused(operator.writeRebuilt(0, new byte[5], 0), Reason.BAD_REQUEST);
        assertRefused(operator.checkChunk(2), Reason.BAD_REQUEST);
        assertRefused(operator.finishRepair(), Reason.MISMATCH);
        assertRefused(operator.read(WHOLE), Reason.MISSING);
    }

    @Test
    void aScrubFindsADamagedChunkAndItsRepairClearsTheReport() throws IOException {
        byte[] original = Files.readAllBytes(service.file(blob));
        Disks.flipBit(service.file(blob), -1);
        assertThat(lostBlobs()).doesNotContain(blob.id());

        service.run("scrub");
        assertThat(lostBlobs()).contains(blob.id());

        assertThat(await(operator.startRepair()).stream()).containsExactly(1);
        operator.writeRebuilt(1, data.provedChunk(1).array(), 0)
                .then(operator.finishRepair())
                .block();
        assertThat(lostBlobs()).doesNotContain(blob.id());
        assertThat(service.file(blob)).hasBinaryContent(original);
    }

    @Test
    void aDeletedBlobIsRemovedAndIsNotReportedAsLost() {
        BlobRecord kept = service.store(2).blob();
        await(service.chain.contract().as(service.owner).deleteBlob(blob.name()));

        service.run("sweep-recent");
        service.run("take-stock");

        assertThat(service.file(blob)).doesNotExist();
        assertThat(service.file(kept)).exists();
        assertThat(lostBlobs()).doesNotContain(blob.id());
    }

    private List<BlobId> lostBlobs() {
        return await(service.client.status(service.url(), holder.address())).lostBlobs();
    }
}
