package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.access.PublicAccessBlock;
import io.shelby4j.gateway.objectstore.lifecycle.Lifecycle;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.Tags;
import io.shelby4j.gateway.s3.wire.Xml;

/** The settings of a bucket that are put, got and deleted as one XML document. */
enum BucketDocument {
    CORS("cors", "CORSConfiguration", Action.GetBucketCORS, Action.PutBucketCORS),
    ENCRYPTION(
            "encryption",
            "ServerSideEncryptionConfiguration",
            Action.GetEncryptionConfiguration,
            Action.PutEncryptionConfiguration),
    LIFECYCLE(
            "lifecycle", "LifecycleConfiguration", Action.GetLifecycleConfiguration, Action.PutLifecycleConfiguration),
    OBJECT_LOCK(
            "object-lock",
            "ObjectLockConfiguration",
            Action.GetBucketObjectLockConfiguration,
            Action.PutBucketObjectLockConfiguration),
    OWNERSHIP(
            "ownershipControls",
            "OwnershipControls",
            Action.GetBucketOwnershipControls,
            Action.PutBucketOwnershipControls),
    PUBLIC_ACCESS_BLOCK(
            "publicAccessBlock",
            "PublicAccessBlockConfiguration",
            Action.GetBucketPublicAccessBlock,
            Action.PutBucketPublicAccessBlock),
    TAGS("tagging", "Tagging", Action.GetBucketTagging, Action.PutBucketTagging);

    private final String selector;
    private final String root;
    private final Action reading;
    private final Action writing;

    BucketDocument(String selector, String root, Action reading, Action writing) {
        this.selector = selector;
        this.root = root;
        this.reading = reading;
        this.writing = writing;
    }

    String selector() {
        return selector;
    }

    String root() {
        return root;
    }

    Action reading() {
        return reading;
    }

    Action writing() {
        return writing;
    }

    Document kind() {
        return Document.valueOf(name());
    }

    /** Checks a client's document against the bucket's other settings, and returns it as it is to be kept. */
    Xml accept(Xml document, BucketConfig config) {
        return switch (this) {
            case CORS -> Cors.accept(document);
            case ENCRYPTION -> Encryption.acceptDefault(document);
            case LIFECYCLE -> Lifecycle.accept(document);
            case OBJECT_LOCK -> ObjectLock.accept(document, config);
            case PUBLIC_ACCESS_BLOCK -> PublicAccessBlock.from(document).toXml();
            case TAGS -> Tags.toXml(Tags.fromXml(document, Tags.MAX_ON_BUCKET));
            case OWNERSHIP -> {
                Ownership ownership = Ownership.from(document);
                if (ownership == Ownership.BucketOwnerEnforced
                        && !config.acl().isOnlyFor(config.acl().owner())) {
                    throw S3Error.InvalidBucketAclWithObjectOwnership.exception();
                }
                yield ownership.toXml();
            }
        };
    }

    /** The answer to a GET when the bucket has none. */
    Xml whenAbsent() {
        return switch (this) {
            case ENCRYPTION -> Encryption.alwaysOn();
            case CORS -> throw S3Error.NoSuchCORSConfiguration.exception();
            case LIFECYCLE -> throw S3Error.NoSuchLifecycleConfiguration.exception();
            case OBJECT_LOCK -> throw S3Error.ObjectLockConfigurationNotFoundError.exception();
            case OWNERSHIP -> throw S3Error.OwnershipControlsNotFoundError.exception();
            case PUBLIC_ACCESS_BLOCK -> throw S3Error.NoSuchPublicAccessBlockConfiguration.exception();
            case TAGS -> throw S3Error.NoSuchTagSet.exception();
        };
    }
}
