package io.shelby4j.gateway.objectstore.access;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;

/**
 * Decides whether a request is allowed. A Deny in the bucket's policy always wins. Otherwise the request is allowed by
 * ownership, by an Allow in the policy or by an ACL, and by nothing else.
 */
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

    /**
     * Whether the policy has a Deny that covers the request. This decides what may accompany a write, such as its ACL
     * and tags.
     */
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
