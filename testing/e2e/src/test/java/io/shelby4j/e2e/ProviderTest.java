package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderClient.SlotWriter;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** A provider, spoken to directly, takes only what the chain assigned to it and signs only for what it has checked. */
class ProviderTest {
    private static final Slot SLOT = new Slot(3);
    private static final BlobLayout LAYOUT = new BlobLayout(100_000, Encoding.COMPACT);

    private final TestNetwork network = TestNetwork.shared();
    private final ShelbyContract contract = network.contract();
    private final AccountKey owner = KeyFile.read(Path.of(network.env("SHELBY_KEY_FILE")));
    private final ProviderClient client = new ProviderClient();
    private final Chunks chunks = Chunks.of(1);

    private record Chunks(List<byte[]> bytes, Commitment commitment) {
        static Chunks of(int seed) {
            List<byte[]> bytes = IntStream.range(0, Slot.COUNT)
                    .mapToObj(i -> Arrays.copyOf(noise(1000 * seed + i), LAYOUT.chunkBytes(0)))
                    .toList();
            return new Chunks(
                    bytes,
                    Commitment.of(List.of(bytes.stream()
                            .map(chunk -> Merkle.chunkRoot(MemorySegment.ofArray(chunk)))
                            .toList())));
        }

        Mono<Void> put(SlotWriter writer) {
            return writer.putChunk(0, Unpooled.wrappedBuffer(bytes.get(SLOT.index())));
        }

        Mono<byte[]> seal(SlotWriter writer) {
            return writer.seal(SealRequest.of(commitment, LAYOUT, SLOT));
        }
    }

    @AfterEach
    void close() {
        client.close();
    }

    @Test
    void signsForChunksThatLeadToTheRootAndNeverForOthersAfterwards() {
        Committed<BlobRecord> blob = register(null);
        SlotWriter writer = writer(blob, SLOT, owner);
        byte[] signature = chunks.put(writer).then(chunks.seal(writer)).block();

        Receipt receipt = new Receipt(
                contract.deployment(),
                blob.value().id(),
                SLOT,
                chunks.commitment().root());
        assertThat(holder(blob, SLOT).publicKey().verifies(receipt.message(), signature))
                .isTrue();
        assertRefused(Chunks.of(2).put(writer).then(Chunks.of(2).seal(writer)), Reason.MISMATCH);
        assertThat(chunks.seal(writer).block()).isEqualTo(signature);
    }

    @Test
    void doesNotSignForMissingOrWrongChunks() {
        SlotWriter writer = writer(register(chunks.commitment().root()), SLOT, owner);

        assertRefused(chunks.seal(writer), Reason.MISMATCH);
        assertRefused(Chunks.of(2).put(writer).then(chunks.seal(writer)), Reason.MISMATCH);
        assertRefused(Chunks.of(2).put(writer).then(Chunks.of(2).seal(writer)), Reason.MISMATCH);
        assertRefused(writer.putChunk(0, Unpooled.wrappedBuffer(new byte[5])), Reason.BAD_REQUEST);
        assertRefused(writer.putChunk(1, Unpooled.wrappedBuffer(chunks.bytes().getFirst())), Reason.BAD_REQUEST);
    }

    @Test
    void refusesAnotherProvidersSlotAStrangerAndADeletedBlob() {
        Committed<BlobRecord> blob = register(chunks.commitment().root());
        assertRefused(chunks.put(writer(blob, new Slot(4), owner)), Reason.FORBIDDEN);
        assertRefused(chunks.put(writer(blob, SLOT, AccountKey.generate(new SecureRandom()))), Reason.FORBIDDEN);

        long deleted =
                contract.as(owner).deleteBlob(blob.value().name()).block().version();
        assertRefused(chunks.put(writer(new Committed<>(blob.value(), deleted), SLOT, owner)), Reason.FORBIDDEN);
    }

    @Test
    void aRegisteredGatewayMayBringOnlyABlobWhoseRootIsOnTheChain() {
        AccountKey gateway = KeyFile.read(network.folder().keyFile("gateway"));
        contract.as(gateway).registerGateway().block();
        assertRefused(chunks.put(writer(register(null), SLOT, gateway)), Reason.FORBIDDEN);

        SlotWriter writer = writer(register(chunks.commitment().root()), SLOT, gateway);
        assertThat(chunks.put(writer).then(chunks.seal(writer)).block()).hasSize(64);
    }

    private Committed<BlobRecord> register(Hash root) {
        return contract.as(owner)
                .registerBlob(
                        UUID.randomUUID().toString(),
                        LAYOUT,
                        root,
                        Instant.now().plus(Duration.ofDays(1)))
                .block();
    }

    /** Writes {@link #SLOT} at the provider of {@code holderOf}. */
    private SlotWriter writer(Committed<BlobRecord> blob, Slot holderOf, AccountKey key) {
        Provider provider = holder(blob, holderOf);
        SlotRef target = new SlotRef(provider.address(), blob.value().id(), SLOT);
        return client.writer(
                provider.url(), target, WritePass.sign(key, contract.deployment(), target), blob.version());
    }

    private Provider holder(Committed<BlobRecord> blob, Slot slot) {
        network.awaitCatalog();
        return network.catalog().group(blob.value().group()).block().holder(slot);
    }

    private static void assertRefused(Mono<?> call, Reason reason) {
        assertThatThrownBy(call::block)
                .isInstanceOfSatisfying(
                        ProviderException.class,
                        refusal -> assertThat(refusal.reason()).isEqualTo(reason));
    }
}
