package io.shelby4j.gateway.blobstore.content;

/** The blob store as the object store uses it: bytes go in, extents come out, and holds keep their blobs from deletion. */
public record ContentStore(ContentWriter writer, ContentReader reader, BlobHolds holds) {}
