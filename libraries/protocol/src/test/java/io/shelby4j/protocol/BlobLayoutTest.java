package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlobLayoutTest {
    private static final int MIB = 1 << 20;

    @ParameterizedTest(name = "{0} bytes")
    @CsvSource({
        "0, 1, 16384",
        "1, 1, 16384",
        "163840, 1, 16384",
        "163841, 1, 32768",
        "8388608, 1, 851968",
        "10485760, 1, 1048576",
        "10485761, 2, 16384",
        "137438953472, 13108, 212992"
    })
    void onlyTheLastCompactChunksetShrinks(long size, int chunksets, int lastCompactChunkBytes) {
        BlobLayout standard = new BlobLayout(size, Encoding.STANDARD);
        BlobLayout compact = new BlobLayout(size, Encoding.COMPACT);
        int last = chunksets - 1;

        assertThat(standard.chunksets()).isEqualTo(compact.chunksets()).isEqualTo(chunksets);
        assertThat(IntStream.range(0, chunksets).mapToLong(compact::dataBytes).sum())
                .isEqualTo(size);
        assertThat(IntStream.range(0, chunksets).map(standard::chunkBytes)).containsOnly(MIB);
        assertThat(IntStream.range(0, last).map(compact::chunkBytes)).allMatch(bytes -> bytes == MIB);
        assertThat(compact.chunkBytes(last)).isEqualTo(lastCompactChunkBytes);
        assertThat(standard.slotBytes()).isEqualTo((long) chunksets * MIB);
        assertThat(compact.slotBytes()).isEqualTo((long) last * MIB + lastCompactChunkBytes);
    }

    @Test
    void anImpossibleSizeIsRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> new BlobLayout(-1, Encoding.STANDARD));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new BlobLayout(BlobLayout.MAX_SIZE + 1, Encoding.COMPACT));
    }

    @Test
    void aChunksetOutsideTheBlobIsRefused() {
        BlobLayout layout = new BlobLayout(10L * MIB, Encoding.STANDARD);

        assertThatIllegalArgumentException().isThrownBy(() -> layout.chunkBytes(1));
        assertThatIllegalArgumentException().isThrownBy(() -> layout.dataBytes(-1));
    }

    @Test
    void encodingsKeepTheirStoredCodes() {
        assertThat(Encoding.ofCode(0)).isEqualTo(Encoding.STANDARD);
        assertThat(Encoding.ofCode(1)).isEqualTo(Encoding.COMPACT);
        assertThat(Encoding.ofCode(2)).isEqualTo(Encoding.APPENDABLE);
        assertThatIllegalArgumentException().isThrownBy(() -> Encoding.ofCode(3));
    }
}
