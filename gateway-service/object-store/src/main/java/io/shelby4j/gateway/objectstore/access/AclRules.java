package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which ACLs a bucket's ownership controls and public access block allow, and who owns a new object. */
public final class AclRules {
    private AclRules() {}

    /**
     * Returns the ACL of a new object, which also names its owner.
     *
     * @param grants what the writer asks for; absent if it asks for no ACL
     * @param offeredToBucketOwner whether the writer asked for the canned ACL {@code bucket-owner-full-control}
     */
    public static Acl forNewObject(
            Bucket bucket, String writer, @Nullable List<Acl.Grant> grants, boolean offeredToBucketOwner) {
        Ownership ownership = Ownership.of(bucket.config());
        Acl requested = grants == null ? Acl.privateTo(writer) : new Acl(writer, grants);
        if (ownership == Ownership.BucketOwnerEnforced
                && grants != null
                && !offeredToBucketOwner
                && !requested.isOnlyFor(bucket.owner())) {
            throw ObjectError.AccessControlListNotSupported.exception();
        }
        if (ownership == Ownership.BucketOwnerEnforced
                || (ownership == Ownership.BucketOwnerPreferred && offeredToBucketOwner)) {
            return Acl.privateTo(bucket.owner());
        }
        return unlessBlocked(requested, bucket.config());
    }

    /** Returns the ACL if it may be set on an existing bucket or object, and refuses it otherwise. */
    public static Acl permitted(Acl acl, BucketConfig config) {
        if (Ownership.of(config) == Ownership.BucketOwnerEnforced) {
            throw ObjectError.AccessControlListNotSupported.exception();
        }
        return unlessBlocked(acl, config);
    }

    private static Acl unlessBlocked(Acl acl, BucketConfig config) {
        if (acl.isPublic() && PublicAccessBlock.of(config).blockPublicAcls()) {
            throw ObjectError.AccessDenied.because("The bucket's public access block forbids public ACLs.");
        }
        return acl;
    }
}
