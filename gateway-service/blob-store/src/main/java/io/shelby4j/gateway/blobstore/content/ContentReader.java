package io.shelby4j.gateway.blobstore.content;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.blobstore.transfer.ReadWindow;
import io.shelby4j.gateway.blobstore.transfer.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns slices back into the bytes that were written. */
public final class ContentReader {
    private static final int HEAD_SEGMENTS = 4;

    /** A separate head costs the price of one more chunk, which from this length on is at most 3% of the total. */
    private static final long SEPARATE_HEAD_FROM_BYTES = 32 << 20;

    private final Blobs blobs;
    private final MasterKeys masterKeys;
    private final HeapBudget heap;

    /** A blob's name is never reused, and its key never changes. */
    private final Cache<UUID, DataKey> dataKeys =
            Caffeine.newBuilder().maximumSize(10_000).executor(Runnable::run).build();

    public ContentReader(Blobs blobs, MasterKeys masterKeys, HeapBudget heap) {
        this.heap = heap;
        this.blobs = blobs;
        this.masterKeys = masterKeys;
    }

    public ContentStream read(List<Slice> slices, @Nullable CustomerKey customerKey) {
        ReadWindow window = new ReadWindow(heap);
        return new ContentStream(slices.iterator(), window, slice -> open(slice, customerKey, window));
    }

    /** Reads for a client that is waiting for the first byte. A long read starts with a short piece, which arrives sooner. */
    public ContentStream readPromptly(List<Slice> slices, @Nullable CustomerKey customerKey) {
        Slice first = slices.getFirst();
        if (slices.stream().mapToLong(Slice::length).sum() < SEPARATE_HEAD_FROM_BYTES
                || !(first.extent().place() instanceof Extent.InBlob place)) {
            return read(slices, customerKey);
        }
        long head = (long) HEAD_SEGMENTS * DataKey.PLAIN_SEGMENT_BYTES
                - (place.offset() + first.offset()) % DataKey.PLAIN_SEGMENT_BYTES;
        List<Slice> split = new ArrayList<>(slices);
        if (head < first.length()) {
            split.set(0, new Slice(first.extent(), first.offset(), head));
            split.add(1, new Slice(first.extent(), first.offset() + head, first.length() - head));
        }
        return read(split, customerKey);
    }

    private SliceStream open(Slice slice, @Nullable CustomerKey customerKey, ReadWindow window) {
        return switch (slice.extent().place()) {
            case Extent.Inline(byte[] encryptedBytes) ->
                new SliceStream(slice, customerKey, masterKeys.decrypt(encryptedBytes));
            case Extent.InBlob(StoredBlob blob, long offset, Run run) -> {
                long start = offset + slice.offset();
                long firstSegment = start / DataKey.PLAIN_SEGMENT_BYTES;
                long endSegment = Math.ceilDiv(start + slice.length(), DataKey.PLAIN_SEGMENT_BYTES);
                Blobs.Download download = blobs.read(
                        blob.commit(),
                        run,
                        firstSegment * DataKey.SEGMENT_BYTES,
                        Math.min(
                                endSegment * DataKey.SEGMENT_BYTES,
                                run == null ? DataKey.storedSize(blob.size()) : run.end()),
                        dataKeys.get(blob.name(), _ -> DataKey.unwrap(masterKeys, blob.wrappedKey())),
                        window);
                yield new SliceStream(slice, customerKey, download, (int) (start % DataKey.PLAIN_SEGMENT_BYTES));
            }
        };
    }
}
