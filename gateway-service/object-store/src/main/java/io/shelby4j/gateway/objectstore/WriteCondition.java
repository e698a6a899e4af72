package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.EntityTags;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What must be true of a key's current object for a write to replace it. An absent part sets no condition. */
public record WriteCondition(
        @Nullable EntityTags ifMatch, @Nullable EntityTags ifNoneMatch) {
    public static final WriteCondition NONE = new WriteCondition(null, null);
    public static final WriteCondition IF_ABSENT = new WriteCondition(null, EntityTags.ANY);

    /** The check is final only on a locked key. On a plain view it avoids reading the body of a write that would fail. */
    void require(KeyView key) {
        if (equals(NONE)) {
            return;
        }
        Optional<Version> current = key.current();
        if (ifMatch != null && !ifMatch.match(current.orElseThrow(ObjectError.NoSuchKey::exception))) {
            throw ObjectError.PreconditionFailed.exception();
        }
        if (ifNoneMatch != null && current.filter(ifNoneMatch::match).isPresent()) {
            throw ObjectError.PreconditionFailed.exception();
        }
    }
}
