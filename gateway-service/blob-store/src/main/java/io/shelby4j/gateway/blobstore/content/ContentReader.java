package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.blobstore.transfer.ReadWindow;
import io.shelby4j.gateway.blobstore.transfer.Run;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns slices back into the bytes that were written. */
public final class ContentReader {
    private final Blobs blobs;
    private final MasterKeys masterKeys;
    private final HeapBudget heap;

    public ContentReader(Blobs blobs, MasterKeys masterKeys, HeapBudget heap) {
        this.heap = heap;
        this.blobs = blobs;
        this.masterKeys = masterKeys;
    }

    public ContentStream read(List<Slice> slices, @Nullable CustomerKey customerKey) {
        ReadWindow window = new ReadWindow(heap);
        return new ContentStream(slices.iterator(), window, slice -> open(slice, customerKey, window));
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
                        DataKey.unwrap(masterKeys, blob.wrappedKey()),
                        window);
                yield new SliceStream(slice, customerKey, download, (int) (start % DataKey.PLAIN_SEGMENT_BYTES));
            }
        };
    }
}
