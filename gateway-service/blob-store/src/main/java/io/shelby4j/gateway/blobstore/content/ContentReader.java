package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns slices back into the bytes that were written. */
public final class ContentReader {
    private final Blobs blobs;
    private final MasterKeys masterKeys;

    public ContentReader(Blobs blobs, MasterKeys masterKeys) {
        this.blobs = blobs;
        this.masterKeys = masterKeys;
    }

    public ContentStream read(List<Slice> slices, @Nullable CustomerKey customerKey) {
        return new ContentStream(slices.iterator(), slice -> open(slice, customerKey));
    }

    private SliceStream open(Slice slice, @Nullable CustomerKey customerKey) {
        return switch (slice.extent().place()) {
            case Extent.Inline(byte[] encryptedBytes) ->
                new SliceStream(slice, customerKey, masterKeys.decrypt(encryptedBytes));
            case Extent.InBlob(StoredBlob blob, long offset) -> {
                long start = offset + slice.offset();
                long firstSegment = start / DataKey.PLAIN_SEGMENT_BYTES;
                long endSegment = Math.ceilDiv(start + slice.length(), DataKey.PLAIN_SEGMENT_BYTES);
                Blobs.Download download = blobs.read(
                        blob.commit(),
                        firstSegment * DataKey.SEGMENT_BYTES,
                        Math.min(endSegment * DataKey.SEGMENT_BYTES, DataKey.storedSize(blob.size())),
                        DataKey.unwrap(masterKeys, blob.wrappedKey()));
                yield new SliceStream(slice, customerKey, download, (int) (start % DataKey.PLAIN_SEGMENT_BYTES));
            }
        };
    }
}
