package io.shelby4j.gateway.objectstore.access;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;

/** Decides an attempt. A policy's Deny wins; then ownership, a policy's Allow or an ACL lets it in; nothing else does. */
public final class Authorizer {
    private static final LoadingCache<String, Policy> PARSED =
            Caffeine.newBuilder().maximumSize(1000).build(Policy::parse);

    private Authorizer() {}

    public static boolean allows(AccessRequest attempt) {
        BucketConfig config = attempt.bucket().config();
        boolean byBucketOwner = attempt.bucket().owner().equals(attempt.user());
        if (byBucketOwner && attempt.action().managesPolicy()) {
            return true;
        }
        Policy policy = policyOf(config);
        if (policy.denies(attempt)) {
            return false;
        }
        boolean policyApplies = byBucketOwner
                || !(policy.isPublic() && PublicAccessBlock.of(config).restrictPublicBuckets());
        return (policyApplies && policy.allows(attempt)) || ownsOrIsGranted(attempt, byBucketOwner);
    }

    /** Whether the policy expressly forbids it, for what rides along with an action that is otherwise allowed. */
    public static boolean forbids(AccessRequest attempt) {
        return policyOf(attempt.bucket().config()).denies(attempt);
    }

    public static Policy policyOf(BucketConfig config) {
        return config.text(Document.POLICY).map(PARSED::get).orElse(Policy.EMPTY);
    }

    private static boolean ownsOrIsGranted(AccessRequest attempt, boolean byBucketOwner) {
        BucketConfig config = attempt.bucket().config();
        Attributes object = attempt.object();
        Acl acl = object == null ? config.acl() : object.acl();
        Acl.Permission permission = attempt.action().permission();
        boolean byOwner = acl.owner().equals(attempt.user());
        if (byBucketOwner && (byOwner || permission == null)) {
            return true;
        }
        if (Ownership.of(config) == Ownership.BucketOwnerEnforced) {
            return byBucketOwner;
        }
        return (byOwner && !attempt.action().setsLock())
                || (permission != null
                        && acl.allows(
                                attempt.user(),
                                permission,
                                PublicAccessBlock.of(config).ignorePublicAcls()));
    }
}
