package io.shelby4j.benchmarks.coding;

import static java.util.stream.Collectors.toSet;

import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Codes one chunkset in direct buffers, as a gateway does. One operation is a MiB of user data, or a MiB rebuilt. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 6, time = 1)
public class CodingBenchmark {
    private static final int MIB = BlobLayout.FULL_CHUNK_BYTES;
    private static final Set<Integer> LAST_TEN =
            IntStream.range(6, Clay.CHUNKS).boxed().collect(toSet());
    private static final List<Integer> ALL_BUT_FIRST =
            IntStream.range(1, Clay.CHUNKS).boxed().toList();

    private final Clay clay = Clay.fastest();
    private final List<MemorySegment> chunks = randomChunks();

    @Benchmark
    @OperationsPerInvocation(Clay.DATA_CHUNKS)
    public void encode() {
        clay.encode(chunks);
    }

    @Benchmark
    @OperationsPerInvocation(Clay.DATA_CHUNKS)
    public void decodeSix() {
        clay.decode(chunks, LAST_TEN);
    }

    @Benchmark
    public void repairOne() {
        clay.planRepair(MIB, 0, ALL_BUT_FIRST).run(chunks);
    }

    @Benchmark
    @OperationsPerInvocation(Clay.DATA_CHUNKS)
    public Hash encodeAndCommit() {
        clay.encode(chunks);
        return Merkle.root(chunks.stream().map(Merkle::chunkRoot).toList());
    }

    @Benchmark
    public Hash chunkRoot() {
        return Merkle.chunkRoot(chunks.getFirst());
    }

    private static List<MemorySegment> randomChunks() {
        SplittableRandom random = new SplittableRandom(1);
        byte[] bytes = new byte[MIB];
        return Stream.generate(() -> {
                    random.nextBytes(bytes);
                    return MemorySegment.ofBuffer(
                            ByteBuffer.allocateDirect(MIB).put(bytes).flip());
                })
                .limit(Clay.CHUNKS)
                .toList();
    }
}
