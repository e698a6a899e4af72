package io.shelby4j.gateway.blobstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HotCacheTest {
    private static final int CHUNK_BYTES = 16 << 10;
    private static final Slot SLOT = new Slot(0);
    private static final ChunkRead WHOLE = new ChunkRead(0, List.of(new ByteRange(0, CHUNK_BYTES)), false);

    private final List<BlobRecord> hits = new ArrayList<>();
    private final HotCache cache = new HotCache(100L * CHUNK_BYTES, hits::add);
    private final byte[] chunk = new byte[CHUNK_BYTES];

    @Test
    void aScanNeitherPassesTheBoundNorFlushesWhatIsPopular() {
        for (int round = 0; round < 5; round++) {
            IntStream.range(0, 60).forEach(this::read);
        }
        IntStream.range(1000, 1800).forEach(this::read);

        assertThat(IntStream.range(0, 60).filter(this::isHeld).count()).isGreaterThan(50);
        assertThat(IntStream.range(0, 1800).filter(this::isHeld).count()).isLessThan(100);
    }

    @Test
    void aRangeIsCutFromAWholeChunk() {
        new Random(1).nextBytes(chunk);
        read(1);
        assertThat(cache.find(
                        blob(1),
                        SLOT,
                        new ChunkRead(0, List.of(new ByteRange(5, 90)), false),
                        WHOLE,
                        whole -> Arrays.copyOfRange(whole, 5, 90)))
                .isEqualTo(Arrays.copyOfRange(chunk, 5, 90));
        assertThat(cache.find(blob(1), new Slot(1), WHOLE, WHOLE, whole -> whole))
                .isNull();
        ChunkRead proved = new ChunkRead(0, WHOLE.ranges(), true);
        assertThat(cache.find(blob(1), SLOT, proved, proved, whole -> whole))
                .as("a native read of what S3 has decrypted")
                .isNull();
        assertThat(hits).containsExactly(blob(1));
    }

    private void read(int id) {
        if (!isHeld(id)) {
            cache.keep(blob(id), SLOT, WHOLE, chunk);
        }
    }

    private boolean isHeld(int id) {
        return cache.find(blob(id), SLOT, WHOLE, WHOLE, whole -> whole) != null;
    }

    private static BlobRecord blob(int id) {
        return new BlobRecord(
                new BlobId(id),
                Address.of("0x1"),
                "name",
                new BlobLayout(CHUNK_BYTES, Encoding.COMPACT),
                new GroupId(0),
                null,
                BlobRecord.State.READY,
                Set.of(),
                Instant.EPOCH,
                Instant.EPOCH);
    }
}
