package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.ObjectCopier;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.Target;
import io.shelby4j.gateway.objectstore.errors.DeleteMarkerException;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The object that {@code x-amz-copy-source} names. */
record CopySource(Target target, @Nullable String versionId) {
    private static final String HEADER = "x-amz-copy-source";

    static boolean isNamedIn(S3Call call) {
        return call.headers().has(HEADER);
    }

    static CopySource parse(S3Call call, ObjectStore store) {
        String[] pathAndVersion = requireNonNull(call.headers().get(HEADER)).split("\\?versionId=", 2);
        String[] bucketAndKey =
                UriText.decode(pathAndVersion[0]).replaceFirst("^/", "").split("/", 2);
        if (bucketAndKey.length < 2 || bucketAndKey[1].isEmpty()) {
            throw ObjectError.InvalidArgument.because(HEADER + " must be bucket/key.");
        }
        Bucket bucket = store.buckets().find(bucketAndKey[0]).orElseThrow(ObjectError.NoSuchBucket::exception);
        if (!requireNonNullElse(call.headers().get("x-amz-source-expected-bucket-owner"), bucket.owner())
                .equals(bucket.owner())) {
            throw ObjectError.AccessDenied.exception();
        }
        return new CopySource(
                call.target().on(bucket, bucketAndKey[1]), pathAndVersion.length > 1 ? pathAndVersion[1] : null);
    }

    /** Opens the source, checks the request's conditions on it, runs the copy, and names the source's version in its response. */
    Response copyWith(ObjectStore store, Fields headers, Function<ObjectCopier.Source, Response> copy) {
        try {
            return store.reader().get(target, versionId, object -> {
                if (!Preconditions.isModified(headers, HEADER + "-", object.version())) {
                    throw ObjectError.PreconditionFailed.exception();
                }
                return copy.apply(new ObjectCopier.Source(object, EncryptionHeaders.forCopySource(headers)))
                        .header("x-amz-copy-source-version-id", S3Call.shownId(target.bucket(), object.version()));
            });
        } catch (DeleteMarkerException e) {
            throw versionId == null ? e : ObjectError.InvalidRequest.because("A delete marker cannot be copied.");
        }
    }

    boolean isLatestVersionOf(Target other) {
        return target.bucket().id() == other.bucket().id() && target.key().equals(other.key()) && versionId == null;
    }
}
