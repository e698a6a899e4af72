package io.shelby4j.storage.volume;

import static io.shelby4j.fuzz.Inputs.tryParse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class SlotFuzzTest {
    private static final int CHECKED_BYTES = SlotFormat.HEADER_BYTES - Integer.BYTES;
    private static final byte[] HEADER = new SlotFormat(
                    new BlobId(9), new Slot(3), new BlobLayout(1 << 30, Encoding.COMPACT))
            .header(Hash.of(new byte[Hash.BYTES]))
            .array();

    static Stream<byte[]> header() {
        return Stream.of(HEADER);
    }

    @MethodSource
    @FuzzTest
    void header(byte[] input) {
        ByteBuffer header = withChecksum(input);
        tryParse(IOException.class, () -> SlotFormat.parse(header.duplicate())).ifPresent(parsed -> {
            assertThat(parsed.format().header(parsed.root())).isEqualTo(header);
            assertThat(parsed.format().fileBytes())
                    .isGreaterThan(parsed.format().layout().slotBytes());
        });
    }

    @Test
    void aLaterVersionIsRefusedAsSuch() {
        ByteBuffer later = withChecksum(
                ByteBuffer.wrap(HEADER.clone()).putShort(Long.BYTES, (short) 3).array());

        assertThat(SlotFormat.isFromLaterRelease(later)).isTrue();
        assertThatThrownBy(() -> SlotFormat.parse(later)).hasMessageContaining("version 3, from a later release");
    }

    /** Gives the header a valid checksum, without which the fuzzer would never get past that check. */
    private static ByteBuffer withChecksum(byte[] input) {
        byte[] header = Arrays.copyOf(input, SlotFormat.HEADER_BYTES);
        CRC32C crc = new CRC32C();
        crc.update(header, 0, CHECKED_BYTES);
        return ByteBuffer.wrap(header).putInt(CHECKED_BYTES, (int) crc.getValue());
    }
}
