package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.namespace.Listings;
import io.shelby4j.gateway.objectstore.namespace.Listings.Page;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;

/** Lists a bucket's objects, versions or unfinished uploads, a page at a time. */
public final class ObjectLister {
    private final Namespace namespace;

    ObjectLister(Namespace namespace) {
        this.namespace = namespace;
    }

    public Page<Version> objects(Target bucket, Query query) {
        return authorize(bucket, Action.ListBucket, query).objects(query);
    }

    public Page<Version> versions(Target bucket, Query query) {
        return authorize(bucket, Action.ListBucketVersions, query).versions(query);
    }

    /**
     * Continues a listing of versions after the null version of the query's {@code afterKey}. That version's id does not say
     * where it stood. If it is gone, the key's versions are listed from the start, which repeats some but skips none.
     */
    public Page<Version> versionsAfterNull(Target bucket, Query query) {
        Listings listings = authorize(bucket, Action.ListBucketVersions, query);
        long rank = namespace
                .view(bucket.bucket(), query.afterKey())
                .version(Version.NULL_ID)
                .map(Version::rank)
                .orElse(Long.MIN_VALUE);
        return listings.versions(new Query(query.prefix(), query.delimiter(), query.afterKey(), rank, query.limit()));
    }

    public Page<Upload> uploads(Target bucket, Query query) {
        return authorize(bucket, Action.ListBucketMultipartUploads, query).uploads(query);
    }

    /** A policy can tell an empty prefix from an absent one, and only the request's context says which it was. */
    private Listings authorize(Target target, Action action, Query query) {
        boolean absent = query.prefix().isEmpty() && target.context().prefix() == null;
        new Target(target.bucket(), "", target.context().withPrefix(absent ? null : query.prefix())).require(action);
        return namespace.listings(target.bucket());
    }
}
