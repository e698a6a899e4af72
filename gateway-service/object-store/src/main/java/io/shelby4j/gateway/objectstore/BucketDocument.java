package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.access.PublicAccessBlock;
import io.shelby4j.gateway.objectstore.documents.CorsRule;
import io.shelby4j.gateway.objectstore.documents.EncryptionSettings;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.lifecycle.Lifecycle;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;

/** The settings of a bucket that are each stored as one XML document, with the actions that read and change them. */
public enum BucketDocument {
    CORS("CORSConfiguration", Action.GetBucketCORS, Action.PutBucketCORS),
    ENCRYPTION(
            "ServerSideEncryptionConfiguration", Action.GetEncryptionConfiguration, Action.PutEncryptionConfiguration),
    LIFECYCLE("LifecycleConfiguration", Action.GetLifecycleConfiguration, Action.PutLifecycleConfiguration),
    OBJECT_LOCK(
            "ObjectLockConfiguration",
            Action.GetBucketObjectLockConfiguration,
            Action.PutBucketObjectLockConfiguration),
    OWNERSHIP("OwnershipControls", Action.GetBucketOwnershipControls, Action.PutBucketOwnershipControls),
    PUBLIC_ACCESS_BLOCK(
            "PublicAccessBlockConfiguration", Action.GetBucketPublicAccessBlock, Action.PutBucketPublicAccessBlock),
    TAGS("Tagging", Action.GetBucketTagging, Action.PutBucketTagging);

    private final String root;
    private final Action reading;
    private final Action writing;

    BucketDocument(String root, Action reading, Action writing) {
        this.root = root;
        this.reading = reading;
        this.writing = writing;
    }

    /** The name of the document's root element. */
    public String root() {
        return root;
    }

    public Action reading() {
        return reading;
    }

    public Action writing() {
        return writing;
    }

    /** Object lock cannot be turned off, since that would free the objects that it protects. */
    public boolean isDeletable() {
        return this != OBJECT_LOCK;
    }

    BucketConfig.Document kind() {
        return BucketConfig.Document.valueOf(name());
    }

    /** Checks a client's document against the bucket's other settings, and returns the settings with the document in them. */
    public BucketConfig apply(Xml document, BucketConfig config) {
        return config.with(kind(), accept(document, config).toString());
    }

    /** Returns the document as it is to be stored. */
    public Xml accept(Xml document, BucketConfig config) {
        return switch (this) {
            case CORS -> CorsRule.accept(document);
            case ENCRYPTION -> EncryptionSettings.accept(document);
            case LIFECYCLE -> Lifecycle.accept(document);
            case OBJECT_LOCK -> ObjectLock.accept(document, config);
            case PUBLIC_ACCESS_BLOCK -> PublicAccessBlock.from(document).toXml();
            case TAGS -> Tags.toXml(Tags.fromXml(document, Tags.MAX_ON_BUCKET));
            case OWNERSHIP -> {
                Ownership ownership = Ownership.from(document);
                if (ownership == Ownership.BucketOwnerEnforced
                        && !config.acl().isOnlyFor(config.acl().owner())) {
                    throw ObjectError.InvalidBucketAclWithObjectOwnership.exception();
                }
                yield ownership.toXml();
            }
        };
    }
}
