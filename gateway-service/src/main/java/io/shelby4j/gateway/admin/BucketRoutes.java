package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import io.shelby4j.gateway.s3.Backend;
import io.shelby4j.host.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** Every user's buckets, and what they hold. */
public final class BucketRoutes implements AdminApi.Section {
    private final OwnerCalls calls;
    private final Backend backend;
    private final Sql sql;

    record Listed(
            String name,
            String owner,
            Instant createdAt,
            String versioning,
            boolean isPublic,
            long objects,
            long bytes) {}

    record Wanted(@Nullable String owner) {}

    record Totals(long buckets, long objects, long bytes) {}

    public BucketRoutes(OwnerCalls calls, Sql sql) {
        this.calls = calls;
        this.backend = calls.backend();
        this.sql = sql;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/usage", _ -> totals());
        api.read("/buckets", request -> Page.of(request, limit -> list(request, limit), Listed::name));
        api.read("/buckets/{bucket}", this::describe);
        api.change(HttpMethod.POST, "/buckets/{bucket}", "Create bucket", this::create);
        api.change(HttpMethod.DELETE, "/buckets/{bucket}", "Delete bucket", this::delete);
    }

    private Totals totals() {
        return sql.first("""
                SELECT (SELECT count(*) FROM buckets) AS buckets,
                       coalesce(sum(objects), 0)::bigint AS objects, coalesce(sum(bytes), 0)::bigint AS bytes
                FROM usage
                """, row -> new Totals(row.number("buckets"), row.number("objects"), row.number("bytes")))
                .orElseThrow();
    }

    private List<Listed> list(Request request, int limit) {
        return describe(backend.buckets().after(request.query("after"), request.query("owner"), limit));
    }

    private Listed create(Request request) {
        String id = request.as(Wanted.class).owner();
        request.note("owner", id);
        if (id == null) {
            throw new IllegalArgumentException("a bucket needs an owner: the id of a user");
        }
        User owner = backend.users().find(id).orElseThrow(() -> new IllegalArgumentException("there is no user " + id));
        BucketConfig config = new BucketConfig(Acl.privateTo(id), BucketConfig.Versioning.NEVER_ENABLED, Map.of());
        if (!backend.buckets().create(request.path("bucket"), owner, config)) {
            throw new ConflictException("there is already a bucket named " + request.path("bucket"));
        }
        return describe(request);
    }

    private Listed delete(Request request) {
        Listed bucket = describe(request);
        calls.onBucket(request).send("DELETE");
        return bucket;
    }

    private Listed describe(Request request) {
        return describe(List.of(calls.bucket(request))).getFirst();
    }

    private List<Listed> describe(List<Bucket> buckets) {
        Map<Long, Usage> usages = Usage.byBucket(sql, buckets);
        return buckets.stream()
                .map(bucket -> describe(bucket, usages.getOrDefault(bucket.id(), new Usage(0, 0))))
                .toList();
    }

    private static Listed describe(Bucket bucket, Usage usage) {
        BucketConfig config = bucket.config();
        return new Listed(
                bucket.name(),
                bucket.owner(),
                bucket.createdAt(),
                config.versioning().name().toLowerCase(Locale.ROOT),
                Authorizer.policyOf(config).isPublic() || config.acl().isPublic(),
                usage.objects(),
                usage.bytes());
    }
}
