package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.ObjectSettings;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.Map;
import java.util.function.Function;

/** Reads and changes the tags, retention and legal hold of a version. */
final class ObjectSettingsOperations {
    private final ObjectSettings settings;

    ObjectSettingsOperations(ObjectSettings settings) {
        this.settings = settings;
    }

    Response getTags(S3Call call) {
        return describe(call, settings.tags(call.target(), call.versionId()), Tags::toXml);
    }

    Response putTags(S3Call call) {
        Map<String, String> tags = Tags.fromXml(call.document("Tagging"), Tags.MAX_ON_OBJECT);
        return call.withVersionId(settings.setTags(call.target(), call.versionId(), tags), Response.ok());
    }

    Response deleteTags(S3Call call) {
        return call.withVersionId(settings.deleteTags(call.target(), call.versionId()), Response.noContent());
    }

    Response getRetention(S3Call call) {
        return describe(call, settings.retention(call.target(), call.versionId()), found -> {
            Retention retention = found.orElseThrow(S3Error.NoSuchObjectLockConfiguration::exception);
            return Xml.element("Retention")
                    .add("Mode", retention.mode())
                    .add("RetainUntilDate", retention.until().toString());
        });
    }

    /** An empty document removes the retention. */
    Response putRetention(S3Call call) {
        Xml document = call.document("Retention").allowing("Mode", "RetainUntilDate");
        Retention retention = document.children().isEmpty()
                ? null
                : ObjectHeaders.retention(
                        document.required("Mode").as(Retention.Mode.class),
                        document.required("RetainUntilDate").text().strip());
        Version version =
                settings.setRetention(call.target(), call.versionId(), retention, call.asksToBypassGovernance());
        return call.withVersionId(version, Response.ok());
    }

    Response getLegalHold(S3Call call) {
        return describe(call, settings.legalHold(call.target(), call.versionId()), found -> {
            boolean on = found.orElseThrow(S3Error.NoSuchObjectLockConfiguration::exception);
            return Xml.element("LegalHold").add("Status", on ? "ON" : "OFF");
        });
    }

    Response putLegalHold(S3Call call) {
        boolean on = call.document("LegalHold")
                .required("Status")
                .asOneOf("ON", "OFF")
                .equals("ON");
        return call.withVersionId(settings.setLegalHold(call.target(), call.versionId(), on), Response.ok());
    }

    private static <T> Response describe(S3Call call, ObjectSettings.Found<T> found, Function<T, Xml> toXml) {
        return call.withVersionId(found.version(), XmlResponses.of(toXml.apply(found.value())));
    }
}
