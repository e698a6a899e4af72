package io.shelby4j.gateway.blobstore.content;

/** A range of an extent's bytes. */
public record Slice(Extent extent, long offset, long length) {
    public static Slice of(Extent.InBlob place, long length) {
        return new Slice(new Extent(place, length), 0, length);
    }
}
