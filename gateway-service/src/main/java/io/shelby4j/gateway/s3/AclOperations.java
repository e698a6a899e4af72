package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.Acls;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import java.util.Optional;

/** Reads and replaces the ACLs of buckets and objects. */
final class AclOperations {
    private static final int MAX_DOCUMENT_BYTES = 64 << 10;

    private final Backend backend;

    AclOperations(Backend backend) {
        this.backend = backend;
    }

    S3Response getOfBucket(Call call) {
        return S3Response.xml(backend.acls().toXml(call.bucket().config().acl()));
    }

    S3Response putOnBucket(Call call) {
        Acl acl = requested(call, call.bucket().owner());
        backend.buckets().configure(call.bucket(), config -> config.withAcl(Acls.permitted(acl, config)));
        return S3Response.ok();
    }

    S3Response getOfObject(Call call) {
        Version version = find(call, Action.GetObjectAcl);
        boolean enforced = Ownership.of(call.bucket().config()) == Ownership.BucketOwnerEnforced;
        Acl acl = enforced
                ? Acl.privateTo(call.bucket().owner())
                : version.attributes().acl();
        return S3Response.xml(backend.acls().toXml(acl)).header("x-amz-version-id", call.shownId(version));
    }

    /** The grantees are looked up before the key is locked, so the owner is checked again under the lock. */
    S3Response putOnObject(Call call) {
        Acl acl = Acls.permitted(
                requested(
                        call, find(call, Action.PutObjectAcl).attributes().acl().owner()),
                call.bucket().config());
        return ObjectSettings.change(backend.namespace(), call, Action.PutObjectAcl, S3Response.ok(), object -> {
            if (!object.acl().owner().equals(acl.owner())) {
                throw S3Error.AccessDenied.because("The object has just been replaced by another user's.");
            }
            return object.withAcl(acl);
        });
    }

    private Version find(Call call, Action action) {
        return call.require(action, backend.namespace().view(call.bucket(), call.key()), call.versionId());
    }

    private Acl requested(Call call, String owner) {
        Optional<Acl> inHeaders =
                backend.acls().requestedIn(call.headers(), owner, call.bucket().owner());
        byte[] body = call.body(MAX_DOCUMENT_BYTES);
        if (inHeaders.isPresent() == (body.length > 0)) {
            throw S3Error.InvalidRequest.because("Send an ACL either in the headers or in the body.");
        }
        return inHeaders.orElseGet(() -> backend.acls().fromXml(Call.document("AccessControlPolicy", body), owner));
    }
}
