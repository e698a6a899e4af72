package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.BucketDocument;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Versioning;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Creates, lists and deletes buckets. */
final class BucketOperations {
    /** In this region AWS reports an empty location, and lets an owner create the same bucket twice. */
    private static final String ORIGINAL_REGION = "us-east-1";

    private static final int MAX_LISTED = 10_000;
    private static final int MAX_CONFIGURATION_BYTES = 64 << 10;

    private final Backend backend;

    BucketOperations(Backend backend) {
        this.backend = backend;
    }

    Response list(S3Request request, Caller caller) {
        User user = caller.requireUser();
        int limit = Math.max(1, request.limit("max-buckets", MAX_LISTED));
        List<Bucket> found = backend.store()
                .buckets()
                .list(caller, request.query("prefix", ""), request.query("continuation-token", ""), limit + 1);
        Xml buckets = Xml.element("Buckets");
        found.stream()
                .limit(limit)
                .forEach(bucket -> buckets.add(
                        Xml.element("Bucket").add("Name", bucket.name()).add("CreationDate", bucket.createdAt())));
        return XmlResponses.of(Xml.element("ListAllMyBucketsResult")
                .add(AclFormat.person("Owner", user.id(), Map.of(user.id(), user.name())))
                .add(buckets)
                .add(
                        "ContinuationToken",
                        found.size() > limit ? found.get(limit - 1).name() : null)
                .add("Prefix", request.query("prefix")));
    }

    Response create(S3Request request, Signer signer, Caller caller) {
        User user = caller.requireUser();
        BucketConfig config = configFromHeaders(request.headers(), user);
        byte[] body = Payload.of(request, signer).readAll(MAX_CONFIGURATION_BYTES);
        if (body.length > 0) {
            config = withDocument(config, S3Call.document("CreateBucketConfiguration", body));
        }
        if (!backend.store().buckets().create(caller, request.bucket(), config)) {
            Bucket existing =
                    backend.store().buckets().find(request.bucket()).orElseThrow(ObjectError.SlowDown::exception);
            if (!user.id().equals(existing.owner())) {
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
        return Response.ok().header("Location", "/" + request.bucket());
    }

    Response head(S3Call call) {
        return Response.ok()
                .header(
                        "x-amz-bucket-region",
                        call.bucket().config().text(Document.LOCATION).orElse(backend.region()));
    }

    Response location(S3Call call) {
        String fallback = backend.region().equals(ORIGINAL_REGION) ? "" : backend.region();
        return XmlResponses.of(Xml.element("LocationConstraint")
                .withText(call.bucket().config().text(Document.LOCATION).orElse(fallback)));
    }

    Response delete(S3Call call) {
        backend.store().buckets().delete(call.target());
        return Response.noContent();
    }

    private BucketConfig configFromHeaders(Fields headers, User user) {
        Acl acl = backend.acls().requestedIn(headers, user.id(), user.id()).orElseGet(() -> Acl.privateTo(user.id()));
        BucketConfig config = BucketConfig.initial(acl);
        String named = headers.get("x-amz-object-ownership");
        if (named != null) {
            Ownership ownership = Stream.of(Ownership.values())
                    .filter(each -> each.name().equals(named))
                    .findFirst()
                    .orElseThrow(() -> ObjectError.InvalidArgument.because(
                            "x-amz-object-ownership is one of " + List.of(Ownership.values()) + "."));
            config = BucketDocument.OWNERSHIP.apply(ownership.toXml(), config);
        }
        if (headers.isTrue("x-amz-bucket-object-lock-enabled")) {
            Xml lock = Xml.element("ObjectLockConfiguration").add("ObjectLockEnabled", "Enabled");
            config = BucketDocument.OBJECT_LOCK.apply(lock, config.withVersioning(Versioning.ENABLED));
        }
        return config;
    }

    /** A location is only a label, kept for clients that check it. */
    private static BucketConfig withDocument(BucketConfig config, Xml document) {
        String location = requireNonNullElse(
                        document.allowing("LocationConstraint", "Tags").textOf("LocationConstraint"), "")
                .strip();
        if (!location.matches("[\\w.:-]{0,64}")) {
            throw ObjectError.InvalidArgument.because("The location is not a region's name.");
        }
        return config.with(Document.LOCATION, location.isEmpty() ? null : location)
                .with(
                        Document.TAGS,
                        document.find("Tags")
                                .map(tags -> Tags.toXml(Tags.fromElements(tags.children(), Tags.MAX_ON_BUCKET))
                                        .toString())
                                .orElse(null));
    }
}
