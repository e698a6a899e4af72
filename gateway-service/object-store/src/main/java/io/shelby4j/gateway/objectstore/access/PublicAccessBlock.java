package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;

/** A bucket's guard against being made public by mistake. */
public record PublicAccessBlock(
        boolean blockPublicAcls, boolean ignorePublicAcls, boolean blockPublicPolicy, boolean restrictPublicBuckets) {
    public static PublicAccessBlock of(BucketConfig config) {
        return config.xml(BucketConfig.Document.PUBLIC_ACCESS_BLOCK)
                .map(PublicAccessBlock::from)
                .orElse(new PublicAccessBlock(false, false, false, false));
    }

    public static PublicAccessBlock from(Xml block) {
        block.allowing("BlockPublicAcls", "IgnorePublicAcls", "BlockPublicPolicy", "RestrictPublicBuckets");
        return new PublicAccessBlock(
                block.flag("BlockPublicAcls"),
                block.flag("IgnorePublicAcls"),
                block.flag("BlockPublicPolicy"),
                block.flag("RestrictPublicBuckets"));
    }

    public Xml toXml() {
        return Xml.element("PublicAccessBlockConfiguration")
                .add("BlockPublicAcls", blockPublicAcls)
                .add("IgnorePublicAcls", ignorePublicAcls)
                .add("BlockPublicPolicy", blockPublicPolicy)
                .add("RestrictPublicBuckets", restrictPublicBuckets);
    }
}
