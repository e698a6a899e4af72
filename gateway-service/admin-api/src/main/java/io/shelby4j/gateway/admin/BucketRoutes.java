package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.WriteCondition;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** Lists, creates and deletes every user's buckets, and reports their usage. */
public final class BucketRoutes implements AdminApi.Section {
    private final OwnerAccess owners;
    private final ObjectStore store;

    record Listed(
            String name,
            String owner,
            Instant createdAt,
            String versioning,
            boolean isPublic,
            long objects,
            long bytes) {}

    record Wanted(@Nullable String owner) {}

    public BucketRoutes(OwnerAccess owners) {
        this.owners = owners;
        this.store = owners.store();
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/usage", _ -> store.operatorView().totals());
        api.read("/buckets", request -> Page.of(request, limit -> list(request, limit), Listed::name));
        api.read("/buckets/{bucket}", this::describe);
        api.change(HttpMethod.POST, "/buckets/{bucket}", "Create bucket", this::create);
        api.change(HttpMethod.DELETE, "/buckets/{bucket}", "Delete bucket", this::delete);
    }

    private List<Listed> list(Request request, int limit) {
        return describe(store.operatorView().bucketsAfter(request.query("after"), request.query("owner"), limit));
    }

    private Listed create(Request request) {
        String id = request.as(Wanted.class).owner();
        request.note("owner", id);
        if (id == null) {
            throw new IllegalArgumentException("a bucket needs an owner: the id of a user");
        }
        User owner = store.users().find(id).orElseThrow(() -> new IllegalArgumentException("there is no user " + id));
        Caller caller = owners.as(owner, request, WriteCondition.NONE);
        if (!store.buckets().create(caller, request.path("bucket"), BucketConfig.initial(Acl.privateTo(id)))) {
            throw new ConflictException("there is already a bucket named " + request.path("bucket"));
        }
        return describe(request);
    }

    private Listed delete(Request request) {
        Listed bucket = describe(request);
        return owners.on(request, "", WriteCondition.NONE, target -> {
            store.buckets().delete(target);
            return bucket;
        });
    }

    private Listed describe(Request request) {
        return describe(List.of(owners.bucket(request))).getFirst();
    }

    private List<Listed> describe(List<Bucket> buckets) {
        Map<Long, Usage> usages = store.operatorView().usageOf(buckets);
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
                Authorizer.isPublic(config),
                usage.objects(),
                usage.bytes());
    }
}
