package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.access.Acls;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Versioning;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Tags;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Creates, lists and deletes buckets. */
final class BucketOperations {
    /** Where AWS leaves the location empty, and lets an owner create their bucket twice. */
    private static final String ORIGINAL_REGION = "us-east-1";

    private static final int MAX_LISTED = 10_000;
    private static final int MAX_CONFIGURATION_BYTES = 64 << 10;

    private final Backend backend;

    BucketOperations(Backend backend) {
        this.backend = backend;
    }

    S3Response list(S3Request request, Signer signer) {
        User user = user(signer);
        int limit = Math.max(1, request.limit("max-buckets", MAX_LISTED));
        List<Bucket> found = backend.buckets()
                .ownedBy(user.id(), request.query("prefix", ""), request.query("continuation-token", ""), limit + 1);
        Xml buckets = Xml.element("Buckets");
        found.stream()
                .limit(limit)
                .forEach(bucket -> buckets.add(
                        Xml.element("Bucket").add("Name", bucket.name()).add("CreationDate", bucket.createdAt())));
        return S3Response.xml(Xml.element("ListAllMyBucketsResult")
                .add(Acls.person("Owner", user.id(), Map.of(user.id(), user.name())))
                .add(buckets)
                .add(
                        "ContinuationToken",
                        found.size() > limit ? found.get(limit - 1).name() : null)
                .add("Prefix", request.query("prefix")));
    }

    S3Response create(S3Request request, Signer signer) {
        User user = user(signer);
        BucketConfig config = configFromHeaders(request.headers(), user);
        byte[] body = Payload.of(request, signer).readAll(MAX_CONFIGURATION_BYTES);
        if (body.length > 0) {
            config = withDocument(config, Call.document("CreateBucketConfiguration", body));
        }
        if (!backend.buckets().create(request.bucket(), user, config)) {
            Bucket existing = backend.buckets().find(request.bucket()).orElseThrow(S3Error.SlowDown::exception);
            if (!signer.is(existing.owner())) {
                throw S3Error.BucketAlreadyExists.exception();
            }
            // Succeeding must not suggest that a lock or an ACL was applied.
            boolean asksNothingNew = config.acl().equals(existing.config().acl())
                    && existing.config()
                            .documents()
                            .entrySet()
                            .containsAll(config.documents().entrySet());
            if (!asksNothingNew || !backend.region().equals(ORIGINAL_REGION)) {
                throw S3Error.BucketAlreadyOwnedByYou.exception();
            }
        }
        return S3Response.ok().header("Location", "/" + request.bucket());
    }

    S3Response head(Call call) {
        return S3Response.ok()
                .header(
                        "x-amz-bucket-region",
                        call.bucket().config().text(Document.LOCATION).orElse(backend.region()));
    }

    S3Response location(Call call) {
        String fallback = backend.region().equals(ORIGINAL_REGION) ? "" : backend.region();
        return S3Response.xml(Xml.element("LocationConstraint")
                .withText(call.bucket().config().text(Document.LOCATION).orElse(fallback)));
    }

    S3Response delete(Call call) {
        backend.buckets().delete(call.bucket());
        return S3Response.noContent();
    }

    private BucketConfig configFromHeaders(Fields headers, User user) {
        Acl acl = backend.acls().requestedIn(headers, user.id(), user.id()).orElseGet(() -> Acl.privateTo(user.id()));
        BucketConfig config = new BucketConfig(acl, Versioning.NEVER_ENABLED, Map.of());
        String named = headers.get("x-amz-object-ownership");
        if (named != null) {
            Ownership ownership = Stream.of(Ownership.values())
                    .filter(each -> each.name().equals(named))
                    .findFirst()
                    .orElseThrow(() -> S3Error.InvalidArgument.because(
                            "x-amz-object-ownership is one of " + List.of(Ownership.values()) + "."));
            config = config.with(
                    Document.OWNERSHIP,
                    BucketDocument.OWNERSHIP.accept(ownership.toXml(), config).toString());
        }
        if (headers.isTrue("x-amz-bucket-object-lock-enabled")) {
            Xml lock = Xml.element("ObjectLockConfiguration").add("ObjectLockEnabled", "Enabled");
            config = config.withVersioning(Versioning.ENABLED).with(Document.OBJECT_LOCK, lock.toString());
        }
        return config;
    }

    /** A location is only a label, kept for clients that check it. */
    private static BucketConfig withDocument(BucketConfig config, Xml document) {
        String location = requireNonNullElse(
                        document.allowing("LocationConstraint", "Tags").textOf("LocationConstraint"), "")
                .strip();
        if (!location.matches("[\\w.:-]{0,64}")) {
            throw S3Error.InvalidArgument.because("The location is not a region's name.");
        }
        return config.with(Document.LOCATION, location.isEmpty() ? null : location)
                .with(
                        Document.TAGS,
                        document.find("Tags")
                                .map(tags -> Tags.toXml(Tags.fromElements(tags.children(), Tags.MAX_ON_BUCKET))
                                        .toString())
                                .orElse(null));
    }

    private static User user(Signer signer) {
        return Optional.ofNullable(signer.user()).orElseThrow(S3Error.AccessDenied::exception);
    }
}
