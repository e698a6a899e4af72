package io.shelby4j.storage;

import static io.shelby4j.storage.TestStorageService.assertRefused;
import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.storage.volume.TestSlot;
import io.shelby4j.testkit.CapturedLog;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** Replacing a volume under a running service logs each event once, however many requests and blobs it affects. */
class ReplacedVolumeTest {
    @Test
    void eachStageOfAReplacementIsLoggedOnce(@TempDir Path folder) throws IOException {
        try (TestStorageService service = new TestStorageService(folder)) {
            List<TestSlot> slots =
                    LongStream.range(0, 4).mapToObj(service::store).toList();
            TestSlot kept = slots.getFirst();
            AccountKey holder = service.holder(kept.blob(), SLOT);
            OperatorClient operator = service.operator(kept.blob(), holder);
            Path volume = service.volume(holder.address());
            service.run("take-stock");

            try (CapturedLog log = new CapturedLog("io.shelby4j")) {
                FileSystemUtils.deleteRecursively(volume);
                service.run("check-disks");

                // A plain file in the folder's place makes every access fail, as a dead mount does.
                Files.createFile(volume);
                for (int i = 0; i < 20; i++) {
                    assertRefused(operator.read(ChunkRead.whole(LAYOUT, 0)), Reason.MISSING);
                    assertRefused(operator.startRepair(), Reason.MISSING);
                    service.run("check-disks");
                }
                for (int i = 0; i < 3; i++) {
                    service.run("sweep-all");
                }

                Disks.empty(volume);
                service.run("check-disks");
                service.run("take-stock");
                assertThat(await(service.client.status(service.url(), holder.address()))
                                .lostBlobs())
                        .contains(kept.id());
                await(operator.startRepair());
                operator.writeRebuilt(0, kept.provedChunk(0).array(), 0)
                        .then(operator.writeRebuilt(1, kept.provedChunk(1).array(), 0))
                        .then(operator.finishRepair())
                        .block();

                assertThat(await(operator.read(ChunkRead.whole(LAYOUT, 0))))
                        .isEqualTo(kept.provedChunk(0).array());
                assertThat(log.messagesAbout(volume))
                        .satisfiesExactly(
                                line -> assertThat(line).contains(volume + " has been removed"),
                                line -> assertThat(line).contains(volume + " failed", "rebuilt once it can be written"),
                                line -> assertThat(line).contains(volume + " cannot be written"),
                                line -> assertThat(line).contains("Could not sweep volume " + volume),
                                line -> assertThat(line).contains(volume + " is in order again"),
                                line -> assertThat(line).contains(volume + " lacks its chunks of", "will rebuild"));
            }
        }
    }
}
