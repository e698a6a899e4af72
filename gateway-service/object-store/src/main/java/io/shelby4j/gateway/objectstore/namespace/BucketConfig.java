package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.host.Columns;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A bucket's settings.
 *
 * @param documents the settings that are stored as the client wrote them, after they have been checked
 */
public record BucketConfig(Acl acl, Versioning versioning, Map<Document, String> documents) {
    public enum Versioning {
        NEVER_ENABLED,
        ENABLED,
        SUSPENDED
    }

    public enum Document {
        CORS,
        ENCRYPTION,
        LIFECYCLE,
        LOCATION,
        OBJECT_LOCK,
        OWNERSHIP,
        POLICY,
        PUBLIC_ACCESS_BLOCK,
        TAGS
    }

    public Optional<String> text(Document kind) {
        return Optional.ofNullable(documents.get(kind));
    }

    public Optional<Xml> xml(Document kind) {
        return text(kind).map(XmlParser::parse);
    }

    public BucketConfig with(Document kind, @Nullable String text) {
        Map<Document, String> changed = new EnumMap<>(Document.class);
        changed.putAll(documents);
        changed.compute(kind, (_, _) -> text);
        return new BucketConfig(acl, versioning, changed);
    }

    public BucketConfig withAcl(Acl changed) {
        return new BucketConfig(changed, versioning, documents);
    }

    public BucketConfig withVersioning(Versioning changed) {
        return new BucketConfig(acl, changed, documents);
    }

    static BucketConfig from(Columns row) {
        return StoredJson.MAPPER.readValue(row.text("config"), BucketConfig.class);
    }

    String toJson() {
        return StoredJson.MAPPER.writeValueAsString(this);
    }

    /** The settings of a new bucket that has nothing but an ACL. */
    public static BucketConfig initial(Acl acl) {
        return new BucketConfig(acl, Versioning.NEVER_ENABLED, Map.of());
    }
}
