package io.shelby4j.coding;

import static io.shelby4j.coding.Merkle.BLOCK_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;

/**
 * A JVM has one kernel, so the build runs this again for each width, once with the Vector API loaded on demand, and
 * once without it. The JVM emulates any width that the CPU lacks.
 */
@Tag("kernel")
class KernelTest {
    private static final Clay SCALAR = Clay.scalar();

    @Example
    void theExpectedKernelRuns() {
        assertThat(Clay.fastest().kernel())
                .matches(System.getProperty("expectedKernel", "Vector API, (128|256|512) bits"));
    }

    @Example
    void everyFactorMultipliesEveryByte() {
        Kernel kernel = Kernel.fastest();
        MemorySegment values = Arena.ofAuto().allocate(256);
        for (int value = 0; value < 256; value++) {
            values.set(JAVA_BYTE, value, (byte) value);
        }
        for (int factor = 0; factor < 256; factor++) {
            byte[] expected = new byte[256];
            for (int value = 0; value < 256; value++) {
                expected[value] = (byte) multiplyByShifting(factor, value);
            }
            MemorySegment products = Arena.ofAuto().allocate(256);

            kernel.addProduct(products, factor, values);

            assertThat(products.toArray(JAVA_BYTE)).as("times %d", factor).isEqualTo(expected);
        }
    }

    @Property(tries = 6, seed = "1")
    void encodingAgreesWithScalarCode(@ForAll @IntRange(min = 1, max = 3) int blocks, @ForAll long seed) {
        List<MemorySegment> expected = Chunksets.encoded(SCALAR, blocks * BLOCK_BYTES, seed);

        List<MemorySegment> chunks = Chunksets.encoded(Clay.fastest(), blocks * BLOCK_BYTES, seed);

        assertThat(chunks)
                .zipSatisfy(
                        expected,
                        (chunk, same) -> assertThat(chunk.mismatch(same)).isEqualTo(-1));
    }

    @Property(tries = 10, seed = "2")
    void rangesOfScalarCodeAreDecoded(@ForAll long seed) {
        Random random = new Random(seed);
        List<Integer> order = Chunksets.shuffledIndexes(random);
        ByteRange range = Chunksets.range(3 * BLOCK_BYTES, random);
        Map<Integer, ByteRange> wanted = order.subList(12, 16).stream().collect(toMap(chunk -> chunk, _ -> range));

        Recovery recovery = Clay.fastest().planRanges(3 * BLOCK_BYTES, wanted, order);

        Chunksets.assertRecovers(recovery, Chunksets.encoded(SCALAR, 3 * BLOCK_BYTES, seed), wanted);
    }

    private static int multiplyByShifting(int a, int b) {
        return b == 0 ? 0 : (b % 2 * a) ^ multiplyByShifting(a < 0x80 ? a << 1 : (a << 1) ^ 0x11D, b / 2);
    }
}
