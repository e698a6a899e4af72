package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.s3.auth.Signatures;

/** The stores and services that S3 operations depend on. */
public record Backend(ObjectStore store, Signatures signatures, HeapBudget heap, String region) {
    AclFormat acls() {
        return new AclFormat(store.users());
    }
}
