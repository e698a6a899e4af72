package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.UriText;
import org.jspecify.annotations.Nullable;

/** The object that a copy reads, once the caller is known to be allowed it and its preconditions hold. */
record CopySource(
        Call call,
        Version version,
        boolean byVersionId,
        @Nullable CustomerKey key) {
    private static final String HEADER = "x-amz-copy-source";

    static boolean isNamedIn(Call call) {
        return call.headers().has(HEADER);
    }

    static CopySource find(Call target, Backend backend) {
        Fields headers = target.headers();
        String[] pathAndVersion = requireNonNull(headers.get(HEADER)).split("\\?versionId=", 2);
        String[] bucketAndKey =
                UriText.decode(pathAndVersion[0]).replaceFirst("^/", "").split("/", 2);
        if (bucketAndKey.length < 2 || bucketAndKey[1].isEmpty()) {
            throw S3Error.InvalidArgument.because(HEADER + " must be bucket/key.");
        }
        Bucket bucket = backend.buckets().get(bucketAndKey[0]);
        if (!requireNonNullElse(headers.get("x-amz-source-expected-bucket-owner"), bucket.owner())
                .equals(bucket.owner())) {
            throw S3Error.AccessDenied.exception();
        }
        Call call = target.on(bucket, bucketAndKey[1]);
        Version version = lookUp(call, backend.namespace(), pathAndVersion.length > 1 ? pathAndVersion[1] : null);
        if (!Preconditions.isModified(headers, HEADER + "-", version)) {
            throw S3Error.PreconditionFailed.exception();
        }
        return new CopySource(
                call, version, pathAndVersion.length > 1, Encryption.forCopySource(headers, version.attributes()));
    }

    private static Version lookUp(Call call, Namespace namespace, @Nullable String versionId) {
        try {
            return call.require(Action.GetObject, namespace.view(call.bucket(), call.key()), versionId);
        } catch (S3Exception e) {
            throw e.error() == S3Error.MethodNotAllowed
                    ? S3Error.InvalidRequest.because("A delete marker cannot be copied.")
                    : e;
        }
    }

    Content content() {
        return version.body();
    }

    S3Response describe(S3Response response) {
        return response.header("x-amz-copy-source-version-id", call.shownId(version));
    }
}
