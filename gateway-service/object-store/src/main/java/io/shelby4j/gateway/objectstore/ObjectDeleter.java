package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.EntityTags;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Deletes objects and versions. Deleting something that is not there succeeds. */
public final class ObjectDeleter {
    private final Namespace namespace;

    ObjectDeleter(Namespace namespace) {
        this.namespace = namespace;
    }

    /** Refuses a caller who could delete nothing in the bucket, so that an API need not read its list of keys. */
    public void requireAnyDeletable(Target bucket) {
        if (!Authorizer.policyOf(bucket.bucket().config()).mayAllow(Action.DeleteObject, Action.DeleteObjectVersion)) {
            bucket.require(Action.DeleteObject);
        }
    }

    /**
     * Returns the delete marker that was added or removed, if either happened.
     *
     * @param versionId the version to remove for good; if absent, a bucket that keeps versions gets a delete marker
     * @param bypassGovernance whether the caller asks to override a retention in governance mode
     */
    public Optional<Version> delete(
            Target target, @Nullable String versionId, @Nullable EntityTags ifMatch, boolean bypassGovernance) {
        if (target.key().isEmpty()) {
            throw ObjectError.InvalidArgument.because("A key cannot be empty.");
        }
        target.withVersionId(versionId).require(Action.DeleteObject.onVersion(versionId));
        return namespace.edit(target.bucket(), target.key(), edit -> {
            if (ifMatch != null) {
                Version object = edit.version(versionId)
                        .filter(version -> !version.isDeleteMarker())
                        .orElseThrow(ObjectError.NoSuchKey::exception);
                if (!ifMatch.match(object)) {
                    throw ObjectError.PreconditionFailed.exception();
                }
            }
            return versionId == null
                    ? edit.deleteCurrent(target.actor())
                    : deleteVersion(edit, versionId, target.bypassesGovernance(bypassGovernance));
        });
    }

    private static Optional<Version> deleteVersion(KeyEdit edit, String versionId, boolean bypassGovernance) {
        Optional<Version> found = edit.version(versionId);
        if (found.filter(version -> version.attributes().isLocked(edit.now(), bypassGovernance))
                .isPresent()) {
            throw ObjectLock.locked();
        }
        found.ifPresent(edit::remove);
        return found.filter(Version::isDeleteMarker);
    }
}
