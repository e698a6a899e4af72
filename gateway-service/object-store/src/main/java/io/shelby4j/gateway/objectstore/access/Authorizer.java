package io.shelby4j.gateway.objectstore.access;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;

/** Decides an request. A policy's Deny wins; then ownership, a policy's Allow or an ACL lets it in; nothing else does. */
public final class Authorizer {
    private static final LoadingCache<String, Policy> PARSED =
            Caffeine.newBuilder().maximumSize(1000).build(Policy::parse);

    private Authorizer() {}

    public static boolean allows(AccessRequest request) {
        BucketConfig config = request.bucket().config();
        boolean byBucketOwner = request.bucket().owner().equals(request.user());
        if (byBucketOwner && request.action().managesPolicy()) {
            return true;
        }
        Policy policy = policyOf(config);
        if (policy.denies(request)) {
            return false;
        }
        boolean policyApplies = byBucketOwner
                || !(policy.isPublic() && PublicAccessBlock.of(config).restrictPublicBuckets());
        return (policyApplies && policy.allows(request)) || ownsOrIsGranted(request, byBucketOwner);
    }

    /** Whether the policy expressly forbids it, for what rides along with an action that is otherwise allowed. */
    public static boolean forbids(AccessRequest request) {
        return policyOf(request.bucket().config()).denies(request);
    }

    public static Policy policyOf(BucketConfig config) {
        return config.text(Document.POLICY).map(PARSED::get).orElse(Policy.EMPTY);
    }

    private static boolean ownsOrIsGranted(AccessRequest request, boolean byBucketOwner) {
        BucketConfig config = request.bucket().config();
        Attributes object = request.object();
        Acl acl = object == null ? config.acl() : object.acl();
        Acl.Permission permission = request.action().permission();
        boolean byOwner = acl.owner().equals(request.user());
        if (byBucketOwner && (byOwner || permission == null)) {
            return true;
        }
        if (Ownership.of(config) == Ownership.BucketOwnerEnforced) {
            return byBucketOwner;
        }
        return (byOwner && !request.action().setsLock())
                || (permission != null
                        && acl.allows(
                                request.user(),
                                permission,
                                PublicAccessBlock.of(config).ignorePublicAcls()));
    }

    /** Whether the bucket's policy or ACL lets everyone in. An object's own ACL is not considered. */
    public static boolean isPublic(BucketConfig config) {
        return policyOf(config).isPublic() || config.acl().isPublic();
    }
}
