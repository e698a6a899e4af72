package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.namespace.Acl.Permission;
import org.jspecify.annotations.Nullable;

/**
 * An action that a policy can allow or deny, under its name in policies, with the ACL permission that also allows it,
 * if any.
 */
public enum Action {
    ListBucket(Permission.READ),
    ListBucketVersions(Permission.READ),
    ListBucketMultipartUploads(Permission.READ),
    GetBucketAcl(Permission.READ_ACP),
    PutBucketAcl(Permission.WRITE_ACP),
    DeleteBucket(null),
    GetBucketLocation(null),
    GetBucketPolicy(null),
    PutBucketPolicy(null),
    DeleteBucketPolicy(null),
    GetBucketPolicyStatus(null),
    GetBucketCORS(null),
    PutBucketCORS(null),
    GetBucketTagging(null),
    PutBucketTagging(null),
    GetBucketVersioning(null),
    PutBucketVersioning(null),
    GetBucketOwnershipControls(null),
    PutBucketOwnershipControls(null),
    GetBucketPublicAccessBlock(null),
    PutBucketPublicAccessBlock(null),
    GetBucketObjectLockConfiguration(null),
    PutBucketObjectLockConfiguration(null),
    GetLifecycleConfiguration(null),
    PutLifecycleConfiguration(null),
    GetEncryptionConfiguration(null),
    PutEncryptionConfiguration(null),

    PutObject(Permission.WRITE),
    DeleteObject(Permission.WRITE),
    DeleteObjectVersion(null),
    AbortMultipartUpload(null),
    ListMultipartUploadParts(null),
    BypassGovernanceRetention(null),

    GetObject(Permission.READ),
    GetObjectVersion(Permission.READ),
    GetObjectAcl(Permission.READ_ACP),
    GetObjectVersionAcl(Permission.READ_ACP),
    PutObjectAcl(Permission.WRITE_ACP),
    PutObjectVersionAcl(Permission.WRITE_ACP),
    GetObjectTagging(null),
    GetObjectVersionTagging(null),
    PutObjectTagging(null),
    PutObjectVersionTagging(null),
    DeleteObjectTagging(null),
    DeleteObjectVersionTagging(null),
    GetObjectRetention(null),
    PutObjectRetention(null),
    GetObjectLegalHold(null),
    PutObjectLegalHold(null);

    private final @Nullable Permission permission;

    Action(@Nullable Permission permission) {
        this.permission = permission;
    }

    @Nullable
    Permission permission() {
        return permission;
    }

    /** Returns the action that applies instead of this one if the request names a version. */
    public Action onVersion(@Nullable String versionId) {
        return versionId == null
                ? this
                : switch (this) {
                    case DeleteObject -> DeleteObjectVersion;
                    case GetObject -> GetObjectVersion;
                    case GetObjectAcl -> GetObjectVersionAcl;
                    case PutObjectAcl -> PutObjectVersionAcl;
                    case GetObjectTagging -> GetObjectVersionTagging;
                    case PutObjectTagging -> PutObjectVersionTagging;
                    case DeleteObjectTagging -> DeleteObjectVersionTagging;
                    default -> this;
                };
    }

    /** No policy can deny these actions to the bucket's owner, who could otherwise never correct a bad policy. */
    boolean managesPolicy() {
        return this == GetBucketPolicy || this == PutBucketPolicy || this == DeleteBucketPolicy;
    }

    /** A lock commits the bucket's owner to storing an object, so owning the object is not enough to set one. */
    boolean setsLock() {
        return this == PutObjectRetention || this == PutObjectLegalHold;
    }
}
