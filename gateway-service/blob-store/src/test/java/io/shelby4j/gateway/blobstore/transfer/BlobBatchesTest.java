package io.shelby4j.gateway.blobstore.transfer;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.host.Parallel;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlobBatchesTest {
    private static TestChain chain;

    private final ShelbyAccount owner = chain.fundedAccount();
    private final BlobBatches batches = new BlobBatches(new BlockingAccount(owner));
    private final Instant later =
            chain.clock().instant().plus(Duration.ofDays(9)).truncatedTo(ChronoUnit.SECONDS);

    @BeforeAll
    static void start(@TempDir Path folder) {
        chain = new TestChain(folder);
        chain.addProviders(16);
    }

    @AfterAll
    static void stop() {
        chain.close();
    }

    @Test
    void blobsAreRenewedAndDeletedInBatchesThatFitTheCapOnGas() {
        List<BlobRecord> blobs = store(BlobMetadata.MAX_BATCH);
        List<UUID> names = namesOf(blobs);
        assertThatThrownBy(() -> await(owner.send(new BlobMetadata.DeleteMultipleBlobs(
                        blobs.stream().map(BlobRecord::name).toList()))))
                .hasMessageContaining("EXECUTION_LIMIT_REACHED");
        long start = chain.version();

        assertThat(batches.renew(names, later)).isEqualTo(names);
        assertThat(blobs)
                .allMatch(blob ->
                        await(chain.contract().blob(blob.id())).expiresAt().equals(later));
        batches.delete(names);

        assertThat(blobs).noneMatch(this::exists);
        assertThat(chain.version() - start).isEqualTo(8);
    }

    @Test
    void twiceTheSafeBatchOfTheCostliestCallStillFitsTheCap() {
        List<BlobRecord> blobs = store(2 * BlobMetadata.SAFE_BATCH);
        store(2 * BlobMetadata.SAFE_BATCH); // Each deletion then has to move another blob into the place that it frees.

        await(owner.send(new BlobMetadata.DeleteMultipleBlobs(
                blobs.stream().map(BlobRecord::name).toList())));

        assertThat(blobs).noneMatch(this::exists);
    }

    @Test
    void aMissingBlobDoesNotHoldUpTheRestOfItsBatch() {
        List<BlobRecord> blobs = store(3);
        List<UUID> names = new ArrayList<>(namesOf(blobs));
        names.add(1, UUID.randomUUID());

        assertThat(batches.renew(names, later)).isEqualTo(namesOf(blobs));
        batches.delete(names);

        assertThat(blobs).noneMatch(this::exists);
    }

    private List<BlobRecord> store(int count) {
        return Parallel.map(
                Stream.generate(UUID::randomUUID).limit(count).toList(),
                16,
                name -> chain.store(owner, name.toString(), Duration.ofDays(1)));
    }

    private static List<UUID> namesOf(List<BlobRecord> blobs) {
        return blobs.stream().map(blob -> UUID.fromString(blob.name())).toList();
    }

    private boolean exists(BlobRecord blob) {
        return chain.contract().blob(blob.id()).blockOptional().isPresent();
    }
}
