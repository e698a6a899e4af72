package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import java.util.List;
import java.util.Optional;

/** Finds, lists, creates and deletes buckets. */
public final class BucketManager {
    private final Buckets buckets;
    private final WriteGate gate;

    BucketManager(Buckets buckets, WriteGate gate) {
        this.buckets = buckets;
        this.gate = gate;
    }

    /** Needs no access, since the bucket's own settings are what decide a caller's access. */
    public Optional<Bucket> find(String name) {
        return buckets.find(name);
    }

    /** Lists the caller's own buckets by name. */
    public List<Bucket> list(Caller caller, String prefix, String after, int limit) {
        return buckets.ownedBy(caller.requireUser().id(), prefix, after, limit);
    }

    /** Creates a bucket that the caller owns. Returns false, and changes nothing, if the name is taken. */
    public boolean create(Caller caller, String name, BucketConfig config) {
        User owner = caller.requireUser();
        gate.requireOpen();
        return buckets.create(name, owner, config);
    }

    /** Deletes a bucket that has no versions, together with its unfinished uploads. */
    public void delete(Target bucket) {
        bucket.require(Action.DeleteBucket);
        gate.requireOpen();
        buckets.delete(bucket.bucket());
    }
}
