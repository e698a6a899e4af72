package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.RangeRead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns slices back into the bytes that were written. */
public final class ContentReader {
    private final BlobReader blobs;
    private final MasterKeys masterKeys;

    public ContentReader(BlobReader blobs, MasterKeys masterKeys) {
        this.blobs = blobs;
        this.masterKeys = masterKeys;
    }

    public ContentStream read(List<Slice> slices, @Nullable CustomerKey customerKey) {
        return new ContentStream(slices.iterator(), slice -> open(slice, customerKey));
    }

    private SliceStream open(Slice slice, @Nullable CustomerKey customerKey) {
        return switch (slice.extent().place()) {
            case Extent.Inline(byte[] sealedBytes) -> new SliceStream(slice, customerKey, masterKeys.open(sealedBytes));
            case Extent.InBlob(StoredBlob blob, long offset) -> {
                long start = offset + slice.offset();
                long firstSegment = start / DataKey.PLAIN_SEGMENT_BYTES;
                long endSegment = Math.ceilDiv(start + slice.length(), DataKey.PLAIN_SEGMENT_BYTES);
                RangeRead retrieval = blobs.read(
                        blob.commit(),
                        firstSegment * DataKey.SEGMENT_BYTES,
                        Math.min(endSegment * DataKey.SEGMENT_BYTES, DataKey.storedSize(blob.size())),
                        DataKey.unwrap(masterKeys, blob.sealedKey()));
                yield new SliceStream(slice, customerKey, retrieval, (int) (start % DataKey.PLAIN_SEGMENT_BYTES));
            }
        };
    }
}
