package io.shelby4j.storage;

import static io.shelby4j.storage.TestStorageService.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
import io.shelby4j.provider.ProviderClient.SlotWriter;
import io.shelby4j.provider.ProviderClient.Transport;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

/** A provider accepts only the slots that the chain assigned to it, and signs only for chunks that it has verified. */
@ParameterizedClass
@EnumSource(Transport.class)
class ProviderWriteApiTest {
    private static final Slot SLOT = new Slot(3);
    private static final BlobLayout LAYOUT = new BlobLayout(100_000, Encoding.COMPACT);

    private static TestStorageService service;

    @Parameter
    Transport transport;

    private final ShelbyContract contract = service.chain.contract();
    private final AccountKey owner = service.owner;
    private final Chunks chunks = Chunks.of(1);

    private record Chunks(List<byte[]> bytes, Commitment commitment) {
        static Chunks of(int seed) {
            SplittableRandom random = new SplittableRandom(seed);
            List<byte[]> bytes = Stream.generate(() -> new byte[LAYOUT.chunkBytes(0)])
                    .limit(Slot.COUNT)
                    .toList();
            bytes.forEach(random::nextBytes);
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

    @BeforeAll
    static void start(@TempDir Path folder) {
        service = new TestStorageService(folder);
    }

    @AfterAll
    static void stop() {
        service.close();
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
        assertThat(service.holder(blob.value(), SLOT).publicKey().verifies(receipt.message(), signature))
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
        AccountKey gateway = service.chain.fundedKey();
        contract.as(gateway).registerGateway().block();
        assertRefused(chunks.put(writer(register(null), SLOT, gateway)), Reason.FORBIDDEN);

        SlotWriter writer = writer(register(chunks.commitment().root()), SLOT, gateway);
        assertThat(chunks.put(writer).then(chunks.seal(writer)).block()).hasSize(64);
    }

    @Test
    void anOpenBlobTakesOnlyItsOwnersAppendsWithinItsRoomAndIsSignedForWithItsSize() {
        Committed<BlobRecord> blob = contract.as(owner)
                .openBlob(
                        UUID.randomUUID().toString(),
                        2L * BlobLayout.ROW_BYTES,
                        Instant.now().plus(Duration.ofDays(1)))
                .block();
        SlotWriter writer = writer(blob, SLOT, owner);
        AccountKey gateway = service.chain.fundedKey();
        contract.as(gateway).registerGateway().block();
        int block = BlobLayout.BLOCK_BYTES;
        ByteBuf bytes = Unpooled.wrappedBuffer(chunks.bytes().get(SLOT.index()));
        SealRequest seal = SealRequest.of(chunks.commitment(), LAYOUT, SLOT);

        assertRefused(writer(blob, SLOT, gateway).append(new Append(0, block, 0), bytes), Reason.FORBIDDEN);
        assertRefused(writer(register(null), SLOT, owner).append(new Append(0, block, 0), bytes), Reason.MISMATCH);
        assertRefused(writer.append(new Append(2L * block, block, 0), bytes), Reason.BAD_REQUEST);
        assertRefused(chunks.put(writer), Reason.MISMATCH);
        assertRefused(chunks.seal(writer), Reason.MISMATCH);
        // The second append is sent first.
        Mono.when(writer.append(new Append(block, block, 0), bytes), writer.append(new Append(0, block, 0), bytes))
                .block();
        assertThat(service.client
                        .length(
                                service.url(),
                                new SlotRef(
                                        service.holder(blob.value(), SLOT).address(),
                                        blob.value().id(),
                                        SLOT))
                        .block())
                .isEqualTo(2L * block);
        assertRefused(writer.close(3L * BlobLayout.ROW_BYTES, seal), Reason.BAD_REQUEST);
        assertRefused(writer.close(2L * BlobLayout.ROW_BYTES, seal), Reason.MISMATCH);

        byte[] signature = writer.close(BlobLayout.ROW_BYTES, seal).block();

        Receipt receipt = new Receipt(
                contract.deployment(), blob.value().id(), SLOT, Receipt.sizedRoot(seal.root(), BlobLayout.ROW_BYTES));
        assertThat(service.holder(blob.value(), SLOT).publicKey().verifies(receipt.message(), signature))
                .isTrue();
        assertThat(writer.close(BlobLayout.ROW_BYTES, seal).block()).isEqualTo(signature);
        assertRefused(writer.close(2L * BlobLayout.ROW_BYTES, seal), Reason.MISMATCH);
        assertRefused(writer.append(new Append(block, block, block), bytes), Reason.MISMATCH);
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

    /** Returns a writer that sends {@link #SLOT} to the provider that holds the slot {@code holderOf}. */
    private SlotWriter writer(Committed<BlobRecord> blob, Slot holderOf, AccountKey key) {
        SlotRef target = new SlotRef(
                service.holder(blob.value(), holderOf).address(), blob.value().id(), SLOT);
        return service.client(transport)
                .writer(service.url(), target, WritePass.sign(key, contract.deployment(), target), blob.version());
    }
}
