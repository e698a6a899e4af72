package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.http.ETagHeader;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.ObjectDeleter;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.List;
import java.util.Optional;

/** DeleteObject and DeleteObjects. Deleting what is not there succeeds. */
final class DeleteOperations {
    private static final int MAX_KEYS = 1000;
    /** Room for a thousand keys of full length, escaped. */
    private static final int MAX_DOCUMENT_BYTES = 8 << 20;

    private final ObjectDeleter deleter;

    private final HeapBudget heap;

    DeleteOperations(Backend backend) {
        this.heap = backend.heap();
        this.deleter = backend.store().deleter();
    }

    Response delete(S3Call call) {
        Optional<Version> marker = deleter.delete(
                call.target(),
                call.versionId(),
                ETagHeader.parse(call.headers().get("if-match")),
                call.asksToBypassGovernance());
        return Response.noContent()
                .header("x-amz-version-id", marker.map(Version::id).orElse(call.versionId()))
                .header("x-amz-delete-marker", marker.isPresent() ? true : null);
    }

    /** Access is checked for each key, but the body is not read from a caller who could delete none. */
    Response deleteMany(S3Call call) {
        deleter.requireAnyDeletable(call.target());
        Payload payload = call.payload().withChecksum();
        try (HeapBudget.Share _ = heap.takeForDocument(payload.body().declaredLength(), MAX_DOCUMENT_BYTES)) {
            return deleteMany(
                    call,
                    S3Call.document("Delete", payload.readAll(MAX_DOCUMENT_BYTES))
                            .allowing("Object", "Quiet"));
        }
    }

    private Response deleteMany(S3Call call, Xml document) {
        List<Xml> objects = document.all("Object");
        if (objects.isEmpty() || objects.size() > MAX_KEYS) {
            throw ObjectError.MalformedXML.because("A batch names 1 to " + MAX_KEYS + " objects.");
        }
        boolean quiet = document.flag("Quiet");
        objects.forEach(object -> object.allowing("Key", "VersionId", "ETag").required("Key"));
        Xml result = Xml.element("DeleteResult");
        for (Xml object : objects) {
            Xml outcome = deleteListed(call, object);
            result.add(quiet && outcome.name().equals("Deleted") ? null : outcome);
        }
        return XmlResponses.of(result);
    }

    private Xml deleteListed(S3Call call, Xml object) {
        String key = object.required("Key").text();
        String versionId = object.find("VersionId")
                .map(Xml::text)
                .filter(id -> !id.isEmpty())
                .orElse(null);
        try {
            Optional<Version> marker = deleter.delete(
                    call.target().on(call.bucket(), key),
                    versionId,
                    ETagHeader.parse(object.textOf("ETag")),
                    call.asksToBypassGovernance());
            return Xml.element("Deleted")
                    .add("Key", key)
                    .add("VersionId", versionId)
                    .add("DeleteMarker", marker.isPresent() ? true : null)
                    .add("DeleteMarkerVersionId", marker.map(Version::id).orElse(null));
        } catch (RefusedException e) {
            return Xml.element("Error")
                    .add("Key", key)
                    .add("VersionId", versionId)
                    .add("Code", e.error().name())
                    .add("Message", e.getMessage());
        }
    }
}
