package io.shelby4j.gateway.blobstore.content;

/** A range of an extent's bytes. */
public record Slice(Extent extent, long offset, long length) {
    public static Slice whole(StoredBlob blob) {
        return new Slice(new Extent(new Extent.InBlob(blob, 0), blob.size(), null), 0, blob.size());
    }
}
