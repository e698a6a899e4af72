package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.content.ContentReader;
import io.shelby4j.gateway.content.ContentWriter;
import io.shelby4j.gateway.content.Holds;
import io.shelby4j.gateway.edge.HeapBudget;
import io.shelby4j.gateway.identity.Users;
import io.shelby4j.gateway.s3.access.Acls;
import io.shelby4j.gateway.s3.auth.Signatures;
import io.shelby4j.gateway.s3.namespace.Buckets;
import io.shelby4j.gateway.s3.namespace.Namespace;

/** What the operations work with. */
public record Backend(
        Buckets buckets,
        Namespace namespace,
        Users users,
        Signatures signatures,
        ContentWriter writer,
        ContentReader reader,
        Holds holds,
        HeapBudget heap,
        String region) {
    Acls acls() {
        return new Acls(users);
    }
}
