package io.shelby4j.gateway;

import io.shelby4j.coding.Clay;
import io.shelby4j.coding.Merkle;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.protocol.BlobLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * The JVM uses vector, AES and SHA instructions only in fully compiled code, and runs tens of times slower until then.
 * Running that code on zeros while the gateway starts saves the first upload and download several seconds.
 */
final class WarmUp {
    /** The JIT compiler counts calls and not bytes, so most of these segments can be tiny. */
    private static final int SEGMENTS = 16_000;

    private static final AtomicBoolean started = new AtomicBoolean();

    private WarmUp() {}

    static void start(Clay clay) {
        if (!started.getAndSet(true)) {
            Thread.ofPlatform().daemon().name("warm-up").start(() -> {
                encrypt();
                encode(clay);
            });
        }
    }

    private static void encrypt() {
        DataKey key = DataKey.generate();
        for (int segment = 0; segment < SEGMENTS; segment++) {
            byte[] plain = new byte[segment % 64 == 0 ? DataKey.PLAIN_SEGMENT_BYTES : 64];
            byte[] stored = new byte[(int) DataKey.storedSize(plain.length)];
            key.encrypt(segment, plain, plain.length, stored);
            var _ = key.open((long) segment * DataKey.SEGMENT_BYTES, stored).orElseThrow();
        }
    }

    private static void encode(Clay clay) {
        try (Arena arena = Arena.ofConfined()) {
            List<MemorySegment> chunks = Stream.generate(() -> arena.allocate(BlobLayout.FULL_CHUNK_BYTES))
                    .limit(Clay.CHUNKS)
                    .toList();
            clay.encode(chunks);
            chunks.forEach(Merkle::chunkRoot);
        }
    }
}
