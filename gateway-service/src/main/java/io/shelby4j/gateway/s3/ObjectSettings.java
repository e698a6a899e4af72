package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Tags;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads and changes the tags, retention and legal hold of a version. */
final class ObjectSettings {
    private final Namespace namespace;

    ObjectSettings(Namespace namespace) {
        this.namespace = namespace;
    }

    S3Response getTags(Call call) {
        return read(call, Action.GetObjectTagging, object -> Tags.toXml(object.tags()));
    }

    S3Response putTags(Call call) {
        Map<String, String> tags = Tags.fromXml(call.document("Tagging"), Tags.MAX_ON_OBJECT);
        return change(
                namespace,
                call.withTags(tags),
                Action.PutObjectTagging,
                S3Response.ok(),
                object -> object.withTags(tags));
    }

    S3Response deleteTags(Call call) {
        return change(
                namespace,
                call,
                Action.DeleteObjectTagging,
                S3Response.noContent(),
                object -> object.withTags(Map.of()));
    }

    S3Response getRetention(Call call) {
        return read(call, Action.GetObjectRetention, object -> {
            Retention retention = ofLock(call, object.retention());
            return Xml.element("Retention")
                    .add("Mode", retention.mode())
                    .add("RetainUntilDate", retention.until().toString());
        });
    }

    /** An empty document lifts the retention. */
    S3Response putRetention(Call call) {
        Xml document = call.document("Retention").allowing("Mode", "RetainUntilDate");
        return change(namespace, call, Action.PutObjectRetention, S3Response.ok(), object -> {
            ObjectLock.requireEnabled(call.bucket());
            Retention retention = document.children().isEmpty()
                    ? null
                    : ObjectLock.retention(
                            document.required("Mode").as(Retention.Mode.class),
                            document.required("RetainUntilDate").text().strip(),
                            call.now());
            ObjectLock.requireNotWeakened(call, object.retention(), retention);
            return object.withLock(retention, object.legalHold());
        });
    }

    S3Response getLegalHold(Call call) {
        return read(
                call,
                Action.GetObjectLegalHold,
                object -> Xml.element("LegalHold").add("Status", ofLock(call, object.legalHold()) ? "ON" : "OFF"));
    }

    S3Response putLegalHold(Call call) {
        boolean on = call.document("LegalHold")
                .required("Status")
                .asOneOf("ON", "OFF")
                .equals("ON");
        return change(namespace, call, Action.PutObjectLegalHold, S3Response.ok(), object -> {
            ObjectLock.requireEnabled(call.bucket());
            return object.withLock(object.retention(), on);
        });
    }

    /** Authorises and changes under the key's lock, so the version judged is the version changed. */
    static S3Response change(
            Namespace namespace, Call call, Action action, S3Response response, UnaryOperator<Attributes> change) {
        return namespace.edit(call.bucket(), call.key(), edit -> {
            Version version = call.require(action, edit, call.versionId());
            edit.setAttributes(version, change.apply(version.attributes()));
            return response.header("x-amz-version-id", call.shownId(version));
        });
    }

    private S3Response read(Call call, Action action, Function<Attributes, Xml> describe) {
        Version version = call.require(action, namespace.view(call.bucket(), call.key()), call.versionId());
        return S3Response.xml(describe.apply(version.attributes())).header("x-amz-version-id", call.shownId(version));
    }

    private static <T> T ofLock(Call call, @Nullable T value) {
        ObjectLock.requireEnabled(call.bucket());
        return Optional.ofNullable(value).orElseThrow(S3Error.NoSuchObjectLockConfiguration::exception);
    }
}
