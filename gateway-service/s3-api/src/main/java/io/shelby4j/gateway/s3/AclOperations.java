package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.ObjectSettings;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.Optional;

/** Reads and replaces the ACLs of buckets and objects. */
final class AclOperations {
    private static final int MAX_DOCUMENT_BYTES = 64 << 10;

    private final Backend backend;

    AclOperations(Backend backend) {
        this.backend = backend;
    }

    Response getOfBucket(S3Call call) {
        return XmlResponses.of(
                backend.acls().toXml(backend.store().bucketSettings().acl(call.target())));
    }

    Response putOnBucket(S3Call call) {
        backend.store()
                .bucketSettings()
                .setAcl(call.target(), requested(call, call.bucket().owner()));
        return Response.ok();
    }

    Response getOfObject(S3Call call) {
        ObjectSettings.Found<Acl> acl = backend.store().objectSettings().acl(call.target(), call.versionId());
        return call.withVersionId(acl.version(), XmlResponses.of(backend.acls().toXml(acl.value())));
    }

    Response putOnObject(S3Call call) {
        Version version = backend.store()
                .objectSettings()
                .setAcl(call.target(), call.versionId(), owner -> requested(call, owner));
        return call.withVersionId(version, Response.ok());
    }

    private Acl requested(S3Call call, String owner) {
        Optional<Acl> inHeaders =
                backend.acls().requestedIn(call.headers(), owner, call.bucket().owner());
        byte[] body = call.body(MAX_DOCUMENT_BYTES);
        if (inHeaders.isPresent() == (body.length > 0)) {
            throw ObjectError.InvalidRequest.because("Send an ACL either in the headers or in the body.");
        }
        return inHeaders.orElseGet(() -> backend.acls().fromXml(S3Call.document("AccessControlPolicy", body), owner));
    }
}
