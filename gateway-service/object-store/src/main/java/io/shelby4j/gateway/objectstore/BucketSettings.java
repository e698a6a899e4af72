package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.objectstore.access.AclRules;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.access.Policy;
import io.shelby4j.gateway.objectstore.access.PublicAccessBlock;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Versioning;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Reads and changes a bucket's ACL, versioning, policy and {@link BucketDocument}s. */
public final class BucketSettings {
    private final Buckets buckets;
    private final WriteGate gate;

    BucketSettings(Buckets buckets, WriteGate gate) {
        this.buckets = buckets;
        this.gate = gate;
    }

    public Optional<Xml> document(Target bucket, BucketDocument document) {
        return read(bucket, document.reading()).xml(document.kind());
    }

    public void setDocument(Target bucket, BucketDocument document, Xml content) {
        change(bucket, document.writing(), config -> document.apply(content, config));
    }

    public void deleteDocument(Target bucket, BucketDocument document) {
        if (!document.isDeletable()) {
            throw ObjectError.MethodNotAllowed.exception();
        }
        change(bucket, document.writing(), config -> config.with(document.kind(), null));
    }

    public Acl acl(Target bucket) {
        return read(bucket, Action.GetBucketAcl).acl();
    }

    public void setAcl(Target bucket, Acl acl) {
        change(bucket, Action.PutBucketAcl, config -> config.withAcl(AclRules.permitted(acl, config)));
    }

    public Versioning versioning(Target bucket) {
        return read(bucket, Action.GetBucketVersioning).versioning();
    }

    public void setVersioning(Target bucket, boolean enable) {
        change(bucket, Action.PutBucketVersioning, config -> {
            if (!enable && ObjectLock.isEnabled(config)) {
                throw ObjectError.InvalidBucketState.because("A bucket with object lock must keep versioning enabled.");
            }
            return config.withVersioning(enable ? Versioning.ENABLED : Versioning.SUSPENDED);
        });
    }

    public Optional<String> policy(Target bucket) {
        return read(bucket, Action.GetBucketPolicy).text(BucketConfig.Document.POLICY);
    }

    public void setPolicy(Target bucket, String text) {
        change(bucket, Action.PutBucketPolicy, config -> {
            Policy policy = Policy.parse(text);
            policy.requireAbout(bucket.bucket().name());
            if (policy.isPublic() && PublicAccessBlock.of(config).blockPublicPolicy()) {
                throw ObjectError.AccessDenied.because("The bucket's public access block forbids public policies.");
            }
            return config.with(BucketConfig.Document.POLICY, text);
        });
    }

    public void deletePolicy(Target bucket) {
        change(bucket, Action.DeleteBucketPolicy, config -> config.with(BucketConfig.Document.POLICY, null));
    }

    public boolean isPublic(Target bucket) {
        return Authorizer.isPublic(read(bucket, Action.GetBucketPolicyStatus));
    }

    private static BucketConfig read(Target bucket, Action action) {
        bucket.require(action);
        return bucket.bucket().config();
    }

    private void change(Target bucket, Action action, UnaryOperator<BucketConfig> change) {
        bucket.require(action);
        gate.requireOpen();
        buckets.configure(bucket.bucket(), change);
    }
}
