package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Listings.Page;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.host.Database;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the gateway's operator may see of every user's buckets, whatever their policies say: names, sizes and where the
 * bytes are stored. It reads no object's bytes and changes nothing.
 */
public final class OperatorView {
    private final Buckets buckets;
    private final Namespace namespace;
    private final Database database;

    public record Totals(long buckets, long objects, long bytes) {}

    OperatorView(Buckets buckets, Namespace namespace, Database database) {
        this.buckets = buckets;
        this.namespace = namespace;
        this.database = database;
    }

    public Totals totals() {
        return database.jdbc().sql("""
                SELECT (SELECT count(*) FROM buckets) AS buckets,
                       coalesce(sum(objects), 0)::bigint AS objects, coalesce(sum(bytes), 0)::bigint AS bytes
                FROM usage
                """).query(Totals.class).single();
    }

    /** Lists buckets by name: those of one owner, or everybody's if the owner is empty. */
    public List<Bucket> bucketsAfter(String name, String owner, int limit) {
        return buckets.after(name, owner, limit);
    }

    /** Returns the usage by bucket id. A bucket that was never written to is left out. */
    public Map<Long, Usage> usageOf(List<Bucket> listed) {
        return Usage.byBucket(database.sql(), listed);
    }

    public Usage usageOf(User owner) {
        return Usage.of(database.sql(), owner.id());
    }

    public Page<Version> objects(Bucket bucket, Query query) {
        return namespace.listings(bucket).objects(query);
    }

    public Optional<Version> object(Bucket bucket, String key) {
        return namespace.view(bucket, key).current();
    }

    /** The ids of the blobs that hold the object's bytes, in the order of those bytes. */
    public List<Long> blobsOf(Version object) {
        return Extents.blobIds(database.jdbc(), object.body().id());
    }

    /** The parts of an upload, or of the object that it became. */
    public Optional<List<Part>> partsOf(Bucket bucket, String key, String uploadId) {
        KeyView view = namespace.view(bucket, key);
        return view.upload(uploadId)
                .map(Upload::content)
                .or(() -> view.completedFrom(uploadId).map(done -> done.body().id()))
                .map(view::parts);
    }
}
