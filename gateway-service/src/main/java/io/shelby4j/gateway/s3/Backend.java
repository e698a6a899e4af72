package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.content.BlobHolds;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Acls;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.s3.auth.Signatures;

/** What the operations work with. */
public record Backend(
        Buckets buckets,
        Namespace namespace,
        Users users,
        Signatures signatures,
        ContentWriter writer,
        ContentReader reader,
        BlobHolds holds,
        HeapBudget heap,
        String region) {
    Acls acls() {
        return new Acls(users);
    }
}
