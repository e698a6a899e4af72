package io.shelby4j.gateway.objectstore.namespace;

import java.util.List;

/** The ETags that a condition accepts, without their quotes. A lone asterisk accepts any object. */
public record EntityTags(List<String> values) {
    public static final EntityTags ANY = new EntityTags(List.of("*"));

    public boolean match(Version object) {
        return values.contains("*") || values.contains(object.body().etag());
    }
}
