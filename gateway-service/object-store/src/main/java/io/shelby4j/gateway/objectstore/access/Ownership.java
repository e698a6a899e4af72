package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.ObjectWriter;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;

/** Who owns an object that another user writes to a bucket. */
public enum Ownership {
    /** The bucket's owner, always; ACLs have no effect and cannot be set. */
    BucketOwnerEnforced,
    /** The bucket's owner, if the writer sends the ACL {@code bucket-owner-full-control}. */
    BucketOwnerPreferred,
    ObjectWriter;

    public static Ownership of(BucketConfig config) {
        return config.xml(BucketConfig.Document.OWNERSHIP).map(Ownership::from).orElse(ObjectWriter);
    }

    public static Ownership from(Xml controls) {
        return controls.allowing("Rule")
                .required("Rule")
                .required("ObjectOwnership")
                .as(Ownership.class);
    }

    public Xml toXml() {
        return Xml.element("OwnershipControls").add(Xml.element("Rule").add("ObjectOwnership", this));
    }
}
