package io.shelby4j.provider;

import static io.shelby4j.fuzz.Inputs.DEPLOYMENT;
import static io.shelby4j.fuzz.Inputs.KEY;
import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class ProviderFuzzTest {
    private static final Slot SLOT = new Slot(3);
    private static final SlotRef TARGET = new SlotRef(Address.of("0x5"), new BlobId(9), SLOT);
    private static final String WRITE = WritePass.sign(KEY, DEPLOYMENT, TARGET).authorization();
    private static final String OPERATE = OperatorPass.sign(KEY, DEPLOYMENT, NOW);

    /** Three blocks, so that the tree has a filler. */
    private static final BlobLayout LAYOUT = new BlobLayout(400_000, Encoding.COMPACT);

    private static final byte[] CHUNK = new byte[LAYOUT.chunkBytes(0)];

    static {
        new Random(1).nextBytes(CHUNK);
    }

    private static final Commitment COMMITMENT =
            Commitment.of(List.of(Collections.nCopies(Slot.COUNT, Merkle.chunkRoot(MemorySegment.ofArray(CHUNK)))));

    static Stream<byte[]> passes() {
        return seeds(WRITE, WritePass.sign(KEY, DEPLOYMENT, TARGET).forDraft(-2).authorization(), OPERATE);
    }

    @MethodSource
    @FuzzTest
    void passes(byte[] input) {
        String header = text(input);
        WritePass.signer(header, DEPLOYMENT, TARGET)
                .filter(KEY.address()::equals)
                .ifPresent(_ -> assertThat(header).startsWith(WRITE));
        if (WritePass.draft(header) != WritePass.MAIN_DRAFT) {
            assertThat(header).endsWith(HexFormat.of().toHexDigits(WritePass.draft(header)));
        }
        if (OperatorPass.admits(header, KEY.publicKey(), DEPLOYMENT, NOW)) {
            assertThat(header.replaceFirst(" 0+", " ")).isEqualTo(OPERATE);
        }
    }

    static Stream<byte[]> proof() {
        return Stream.of("0-1024", "1024-2048,48128-49152").map(ranges -> {
            byte[] proof = honestAnswer(new ChunkRead(0, ChunkRead.parseRanges(ranges), true));
            return (ranges + " " + text(proof)).getBytes(ISO_8859_1);
        });
    }

    /** Ranges, a space and a proof. Whatever the ranges, the honest answer passes and no other does. */
    @MethodSource
    @FuzzTest
    void proof(byte[] input) {
        String[] parts = (text(input).contains(" ") ? text(input) : text(input) + " ").split(" ", 2);
        tryParse(IllegalArgumentException.class, () -> {
                    ChunkRead read = new ChunkRead(0, ChunkRead.parseRanges(parts[0]), true);
                    return Map.entry(read, read.answerBytes(LAYOUT));
                })
                .ifPresent(accepted -> {
                    ChunkRead read = accepted.getKey();
                    byte[] honest = honestAnswer(read);
                    byte[] given = parts[1].getBytes(ISO_8859_1);
                    assertThat(ChunkRead.parseRanges(read.pathAndQuery().split("[=&]", -1)[1]))
                            .isEqualTo(read.ranges());
                    assertThat(honest).hasSize(accepted.getValue());
                    assertThat(read.proves(honest, LAYOUT, SLOT, COMMITMENT.root()))
                            .isTrue();
                    assertThat(read.proves(given, LAYOUT, SLOT, COMMITMENT.root()))
                            .isEqualTo(Arrays.equals(given, honest));
                });
    }

    static Stream<byte[]> status() {
        String status =
                text(new ProviderStatus(1, 2, 3, Collections.nCopies(2, new ProviderStatus.Loss(4, 5, List.of(6L, 7L))))
                        .toJson());
        return seeds(status, status.replace("5", Long.toString(Long.MAX_VALUE)));
    }

    @MethodSource
    @FuzzTest
    void status(byte[] input) {
        roundTrip(ProviderException.class, input, ProviderStatus::fromJson, ProviderStatus::toJson);
        tryParse(ProviderException.class, () -> ProviderStatus.fromJson(input))
                .ifPresent(status -> assertThat(status.lostSlots())
                        .isGreaterThanOrEqualTo(status.lostBlobs().size()));
    }

    private static byte[] honestAnswer(ChunkRead read) {
        ByteBuffer path = ByteBuffer.allocate(SealRequest.PATH_LENGTH * Hash.BYTES);
        COMMITMENT.chunkPath(0, SLOT).forEach(hash -> hash.writeTo(path));
        return read.answerFrom(MemorySegment.ofArray(CHUNK), path.flip());
    }
}
