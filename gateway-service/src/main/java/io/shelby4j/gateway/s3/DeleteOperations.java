package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** DeleteObject and DeleteObjects. Deleting what is not there succeeds. */
final class DeleteOperations {
    private static final int MAX_KEYS = 1000;
    /** Room for a thousand keys of full length, escaped. */
    private static final int MAX_DOCUMENT_BYTES = 8 << 20;

    private final Namespace namespace;

    private final HeapBudget heap;

    DeleteOperations(Backend backend) {
        this.heap = backend.heap();
        this.namespace = backend.namespace();
    }

    S3Response delete(Call call) {
        Optional<Version> marker = delete(call, call.versionId(), call.headers().get("if-match"));
        return S3Response.noContent()
                .header("x-amz-version-id", marker.map(Version::id).orElse(call.versionId()))
                .header("x-amz-delete-marker", marker.isPresent() ? true : null);
    }

    /** Each key is authorised by itself, but nothing is read from someone who could delete none. */
    S3Response deleteMany(Call call) {
        if (!Authorizer.policyOf(call.bucket().config()).mayAllow(Action.DeleteObject, Action.DeleteObjectVersion)) {
            call.require(Action.DeleteObject);
        }
        Payload payload = call.payload().withChecksum(null);
        try (HeapBudget.Share _ = heap.takeForDocument(payload.declaredLength(), MAX_DOCUMENT_BYTES)) {
            return deleteMany(
                    call,
                    Call.document("Delete", payload.readAll(MAX_DOCUMENT_BYTES)).allowing("Object", "Quiet"));
        }
    }

    private S3Response deleteMany(Call call, Xml document) {
        List<Xml> objects = document.all("Object");
        if (objects.isEmpty() || objects.size() > MAX_KEYS) {
            throw S3Error.MalformedXML.because("A batch names 1 to " + MAX_KEYS + " objects.");
        }
        boolean quiet = document.flag("Quiet");
        objects.forEach(object -> object.allowing("Key", "VersionId", "ETag").required("Key"));
        Xml result = Xml.element("DeleteResult");
        for (Xml object : objects) {
            Xml outcome = deleteListed(call, object);
            result.add(quiet && outcome.name().equals("Deleted") ? null : outcome);
        }
        return S3Response.xml(result);
    }

    private Xml deleteListed(Call call, Xml object) {
        String key = object.required("Key").text();
        String versionId = object.find("VersionId")
                .map(Xml::text)
                .filter(id -> !id.isEmpty())
                .orElse(null);
        try {
            Optional<Version> marker = delete(call.on(call.bucket(), key), versionId, object.textOf("ETag"));
            return Xml.element("Deleted")
                    .add("Key", key)
                    .add("VersionId", versionId)
                    .add("DeleteMarker", marker.isPresent() ? true : null)
                    .add("DeleteMarkerVersionId", marker.map(Version::id).orElse(null));
        } catch (S3Exception e) {
            return Xml.element("Error")
                    .add("Key", key)
                    .add("VersionId", versionId)
                    .add("Code", e.error())
                    .add("Message", e.getMessage());
        }
    }

    /** Returns the delete marker that was made or removed, if either happened. */
    private Optional<Version> delete(Call call, @Nullable String versionId, @Nullable String ifMatch) {
        if (call.key().isEmpty()) {
            throw S3Error.InvalidArgument.because("A key cannot be empty.");
        }
        call.withVersionId(versionId).require(Action.DeleteObject.onVersion(versionId));
        return namespace.edit(call.bucket(), call.key(), edit -> {
            if (ifMatch != null) {
                Version target = edit.version(versionId)
                        .filter(version -> !version.isDeleteMarker())
                        .orElseThrow(S3Error.NoSuchKey::exception);
                if (!Preconditions.matches(ifMatch, target)) {
                    throw S3Error.PreconditionFailed.exception();
                }
            }
            return versionId == null ? edit.deleteCurrent(call.actor()) : deleteVersion(call, edit, versionId);
        });
    }

    private static Optional<Version> deleteVersion(Call call, KeyEdit edit, String versionId) {
        Optional<Version> found = edit.version(versionId);
        if (found.filter(version -> version.attributes().isLocked(edit.now(), call.bypassesGovernance()))
                .isPresent()) {
            throw ObjectLock.locked();
        }
        found.ifPresent(edit::remove);
        return found.filter(Version::isDeleteMarker);
    }
}
