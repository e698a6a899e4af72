package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.http.ConnectionFacts;
import io.shelby4j.gateway.http.Failures;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.Target;
import io.shelby4j.gateway.objectstore.WriteCondition;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.RequestFacts;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.time.Clock;
import java.util.NoSuchElementException;
import java.util.function.Function;

/**
 * Lets the admin API act in the name of a bucket's owner. The admin API reads and changes objects only this way, so quotas,
 * locks, versioning and policies apply to it as they do to S3.
 */
public final class OwnerAccess {
    private final ObjectStore store;
    private final Clock clock;

    public OwnerAccess(ObjectStore store, Clock clock) {
        this.store = store;
        this.clock = clock;
    }

    ObjectStore store() {
        return store;
    }

    /** The bucket that the request's path names. */
    Bucket bucket(Request request) {
        String name = request.path("bucket");
        return store.buckets().find(name).orElseThrow(() -> new NoSuchElementException("there is no bucket " + name));
    }

    /** Keys travel in the query, where no browser or proxy normalises their slashes and dots. */
    static String key(Request request) {
        if (request.query("key").isEmpty()) {
            throw new IllegalArgumentException("name the object as ?key=KEY");
        }
        return request.query("key");
    }

    /** Describes the object that the request names. The operator may see this much whatever the bucket's policy says. */
    Version object(Request request) {
        Bucket bucket = bucket(request);
        String key = key(request);
        return store.operatorView()
                .object(bucket, key)
                .orElseThrow(() -> new NoSuchElementException("bucket " + bucket.name() + " has no object " + key));
    }

    Caller as(User user, Request request, WriteCondition condition) {
        RequestFacts connection = new ConnectionFacts(request.http().exchange().getRequest());
        RequestFacts facts = key -> key.equals("s3:if-none-match") && condition.equals(WriteCondition.IF_ABSENT)
                ? "*"
                : connection.get(key);
        return new Caller(user, facts, clock.instant());
    }

    /** Acts on the key that the request names. */
    <T> T onKey(Request request, Function<Target, T> action) {
        return on(request, key(request), WriteCondition.NONE, action);
    }

    /**
     * Acts on a key of the request's bucket, or on the bucket itself if the key is empty. A failure gets the same status as
     * it would through S3.
     *
     * @param condition the condition of the write that the action makes, which a policy can test
     */
    <T> T on(Request request, String key, WriteCondition condition, Function<Target, T> action) {
        Bucket bucket = bucket(request);
        try {
            User owner = store.users().find(bucket.owner()).orElseThrow(ObjectError.NoSuchBucket::exception);
            return action.apply(new Target(as(owner, request, condition), bucket, key));
        } catch (RuntimeException e) {
            throw Failures.explain(e);
        }
    }
}
