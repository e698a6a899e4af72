package io.shelby4j.audit.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Rebuilds chunks from in-memory helpers. It uses the last chunkset of a compact blob, because there the ranges that a
 * repair reads are not whole samples.
 */
class SlotRebuildTest {
    private static final Clay CLAY = Clay.scalar();
    private static final int CHUNKSET = 1;
    private static final BlobLayout LAYOUT = new BlobLayout(BlobLayout.CHUNKSET_BYTES + 2_100_000, Encoding.COMPACT);
    private static final int CHUNK_BYTES = LAYOUT.chunkBytes(CHUNKSET);
    private static final Slot LOST = new Slot(5);

    private final List<MemorySegment> chunks = Stream.generate(() -> MemorySegment.ofArray(new byte[CHUNK_BYTES]))
            .limit(Slot.COUNT)
            .toList();
    private final Set<Slot> gone = new HashSet<>();
    private final Set<Slot> lying = new HashSet<>();
    private final Set<Slot> caught = ConcurrentHashMap.newKeySet();
    private Commitment commitment;

    @BeforeEach
    void encode() {
        SplittableRandom random = new SplittableRandom(6);
        chunks.forEach(chunk -> random.nextBytes((byte[]) chunk.heapBase().orElseThrow()));
        CLAY.encode(chunks);
        commit();
    }

    @Test
    void everySlotIsRebuiltFromAQuarterOfThirteenChunks() {
        for (Slot slot : Slot.all()) {
            assertThat(cost(slot, false, Set.of())).isBetween(3.25, 3.26);
        }
    }

    @Test
    void losingTwoSlotsThatAreNotNeededAsHelpersCostsNothingMore() {
        gone.addAll(slots(8, 15));

        assertThat(cost(LOST, false, gone)).isBetween(3.25, 3.26);
    }

    @Test
    void withoutItsSiblingOrWithSixLostItTakesTenWholeChunks() {
        gone.addAll(slots(4));
        assertThat(cost(LOST, false, gone)).isBetween(10.0, 10.01);

        gone.addAll(slots(0, 1, 9, 14));
        assertThat(cost(LOST, false, gone)).isBetween(10.0, 10.01);
        assertThat(cost(LOST, false, Set.of()))
                .as("when it learns of them only by asking")
                .isBetween(10.0, 13.26);
    }

    @Test
    void helperThatSendsWrongDataIsDetectedAndAvoidedForTheNextChunk() {
        lying.addAll(slots(9));
        try (SlotRebuild rebuild = rebuild(LOST, false, Set.of())) {
            assertThat(rebuild.chunk(CHUNKSET)).isEqualTo(answer(LOST, ChunkRead.whole(LAYOUT, CHUNKSET)));
            assertThat(caught).isEqualTo(lying);
            rebuild.takeFetchedBytes();

            rebuild.chunk(CHUNKSET);
            assertThat(rebuild.takeFetchedBytes() / (double) CHUNK_BYTES).isBetween(3.25, 3.26);
        }
    }

    @Test
    void doubtedHelpersAreStillAskedWhenThereAreNoOthers() {
        assertThat(cost(LOST, false, Set.copyOf(Slot.all()))).isBetween(10.0, 10.01);
    }

    @Test
    void aSlotThatIsHandedOverIsCopiedUnlessItsHolderLies() {
        assertThat(cost(LOST, true, Set.of())).isBetween(1.0, 1.01);

        lying.add(LOST);
        assertThat(cost(LOST, true, Set.of())).isBetween(4.25, 4.27);
    }

    @Test
    void nineHelpersAreTooFew() {
        gone.addAll(slots(0, 1, 2, 3, 4));
        lying.addAll(slots(6));

        assertThatThrownBy(() -> cost(LOST, false, Set.of()))
                .isInstanceOf(SlotRebuild.RebuildException.class)
                .hasMessageContaining("6 failed");
    }

    @Test
    void repairWithTooFewKnownHelpersFetchesNothing() {
        gone.addAll(slots(0, 1, 2, 3, 4, 6));
        try (SlotRebuild rebuild = rebuild(LOST, false, gone)) {
            assertThatThrownBy(() -> rebuild.chunk(CHUNKSET)).isInstanceOf(SlotRebuild.RebuildException.class);
            assertThat(rebuild.takeFetchedBytes()).isZero();
        }
    }

    @Test
    void committedChunksThatDoNotDecodeFailTheRebuild() {
        chunks.get(LOST.index()).fill((byte) 0);
        commit();

        assertThatThrownBy(() -> cost(LOST, false, Set.of()))
                .isInstanceOf(SlotRebuild.RebuildException.class)
                .hasMessageContaining("do not decode");
    }

    /** Checks the rebuilt chunk, and returns how many bytes were fetched for each of its bytes. */
    private double cost(Slot slot, boolean copyable, Set<Slot> doubtful) {
        try (SlotRebuild rebuild = rebuild(slot, copyable, doubtful)) {
            assertThat(rebuild.chunk(CHUNKSET)).isEqualTo(answer(slot, ChunkRead.whole(LAYOUT, CHUNKSET)));
            return rebuild.takeFetchedBytes() / (double) CHUNK_BYTES;
        }
    }

    private SlotRebuild rebuild(Slot lost, boolean copyable, Set<Slot> doubtful) {
        BlobRecord blob = new BlobRecord(
                new BlobId(1),
                Address.of("0x1"),
                "name",
                LAYOUT,
                new GroupId(1),
                commitment.root(),
                BlobRecord.State.READY,
                Set.copyOf(Slot.all()),
                Instant.EPOCH,
                Instant.MAX);
        return new SlotRebuild(CLAY, blob, lost, copyable, doubtful, (slot, read) -> {
            if (gone.contains(slot) || (slot.equals(lost) && !copyable)) {
                throw new ProviderException(Reason.MISSING, "not here");
            }
            byte[] answer = answer(slot, read);
            answer[0] ^= (byte) (lying.contains(slot) ? 1 : 0);
            if (read.proved() && !read.proves(answer, LAYOUT, slot, commitment.root())) {
                caught.add(slot);
                throw new ProviderException(Reason.WRONG_ANSWER, "its proof is wrong");
            }
            return answer;
        });
    }

    private byte[] answer(Slot slot, ChunkRead read) {
        ByteBuffer paths = ByteBuffer.allocate((SealRequest.PATH_LENGTH + 1) * Hash.BYTES);
        commitment.chunkPath(CHUNKSET, slot).forEach(hash -> hash.writeTo(paths));
        commitment.chunksetRoots().getFirst().writeTo(paths);
        return read.answerFrom(chunks.get(slot.index()), paths.flip());
    }

    private void commit() {
        List<Hash> roots = chunks.stream().map(Merkle::chunkRoot).toList();
        commitment = Commitment.of(List.of(roots.reversed(), roots));
    }

    private static Set<Slot> slots(int... indexes) {
        return IntStream.of(indexes).mapToObj(Slot::new).collect(Collectors.toSet());
    }
}
