package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.access.AclRules;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads and changes the tags, ACL, retention and legal hold of a version. An absent version id means the latest. */
public final class ObjectSettings {
    private final Namespace namespace;

    /** One setting, and the version that has it. */
    public record Found<T>(Version version, T value) {}

    ObjectSettings(Namespace namespace) {
        this.namespace = namespace;
    }

    public Found<Map<String, String>> tags(Target target, @Nullable String versionId) {
        Version version = find(target, Action.GetObjectTagging, versionId);
        return new Found<>(version, version.attributes().tags());
    }

    public Version setTags(Target target, @Nullable String versionId, Map<String, String> tags) {
        return change(target.withTags(tags), Action.PutObjectTagging, versionId, object -> object.withTags(tags));
    }

    public Version deleteTags(Target target, @Nullable String versionId) {
        return change(target, Action.DeleteObjectTagging, versionId, object -> object.withTags(Map.of()));
    }

    public Found<Acl> acl(Target target, @Nullable String versionId) {
        Version version = find(target, Action.GetObjectAcl, versionId);
        boolean enforced = Ownership.of(target.bucket().config()) == Ownership.BucketOwnerEnforced;
        return new Found<>(
                version,
                enforced
                        ? Acl.privateTo(target.bucket().owner())
                        : version.attributes().acl());
    }

    /**
     * @param forOwner returns the new ACL, given the object's owner. It is called before the key is locked, because it may
     *     read a body and look up users, so the owner is checked again under the lock.
     */
    public Version setAcl(Target target, @Nullable String versionId, Function<String, Acl> forOwner) {
        String owner =
                find(target, Action.PutObjectAcl, versionId).attributes().acl().owner();
        Acl acl = AclRules.permitted(forOwner.apply(owner), target.bucket().config());
        return change(target, Action.PutObjectAcl, versionId, object -> {
            if (!object.acl().owner().equals(acl.owner())) {
                throw ObjectError.AccessDenied.because("The object has just been replaced by another user's.");
            }
            return object.withAcl(acl);
        });
    }

    public Found<Optional<Retention>> retention(Target target, @Nullable String versionId) {
        Version version = find(target, Action.GetObjectRetention, versionId);
        ObjectLock.requireEnabled(target.bucket());
        return new Found<>(version, Optional.ofNullable(version.attributes().retention()));
    }

    /** @param retention absent to remove the retention */
    public Version setRetention(
            Target target, @Nullable String versionId, @Nullable Retention retention, boolean bypassGovernance) {
        return change(target, Action.PutObjectRetention, versionId, object -> {
            ObjectLock.requireEnabled(target.bucket());
            ObjectLock.requireInFuture(retention, target.now());
            ObjectLock.requireNotWeakened(
                    object.retention(), retention, target.now(), target.bypassesGovernance(bypassGovernance));
            return object.withLock(retention, object.legalHold());
        });
    }

    public Found<Optional<Boolean>> legalHold(Target target, @Nullable String versionId) {
        Version version = find(target, Action.GetObjectLegalHold, versionId);
        ObjectLock.requireEnabled(target.bucket());
        return new Found<>(version, Optional.ofNullable(version.attributes().legalHold()));
    }

    public Version setLegalHold(Target target, @Nullable String versionId, boolean on) {
        return change(target, Action.PutObjectLegalHold, versionId, object -> {
            ObjectLock.requireEnabled(target.bucket());
            return object.withLock(object.retention(), on);
        });
    }

    private Version find(Target target, Action action, @Nullable String versionId) {
        return target.requireObject(action, namespace.view(target.bucket(), target.key()), versionId);
    }

    /** Checks access under the key's lock, so the version that was checked is the version that is changed. */
    private Version change(Target target, Action action, @Nullable String versionId, UnaryOperator<Attributes> change) {
        return namespace.edit(target.bucket(), target.key(), edit -> {
            Version version = target.requireObject(action, edit, versionId);
            edit.setAttributes(version, change.apply(version.attributes()));
            return version;
        });
    }
}
