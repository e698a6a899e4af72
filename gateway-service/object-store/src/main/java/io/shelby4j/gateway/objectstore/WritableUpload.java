package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A multipart upload that the caller has been allowed to add parts to. {@link MultipartUploads#open} returns one. */
public final class WritableUpload {
    private final Namespace namespace;
    private final Target target;
    private final Upload upload;

    WritableUpload(Namespace namespace, Target target, String id) {
        this.namespace = namespace;
        this.target = target;
        this.upload = require(target, namespace.view(target.bucket(), target.key()), id);
    }

    public Attributes attributes() {
        return upload.attributes();
    }

    UUID content() {
        return upload.content();
    }

    Target target() {
        return target;
    }

    @Nullable
    Algorithm checksumAlgorithm() {
        ChecksumPlan plan = upload.checksumPlan();
        return plan == null ? null : plan.algorithm();
    }

    /** Looks for the upload again under the key's lock, since it may have ended while the part was arriving. */
    Part addPart(int number, Digests digests, List<Extent> extents) {
        return namespace.edit(target.bucket(), target.key(), edit -> {
            Part part = new Part(number, digests.length(), digests.md5(), digests.checksum(), edit.now());
            edit.putPart(require(target, edit, upload.id().toString()), part, extents);
            return part;
        });
    }

    /** Checks that the caller may write to the upload, and returns it if it exists. */
    static Optional<Upload> find(Target target, KeyView key, String id) {
        Optional<Upload> upload = key.upload(id);
        upload.map(found -> new Target(
                        target.bucket(), target.key(), target.context().continuing(found)))
                .orElse(target)
                .require(Action.PutObject);
        return upload;
    }

    private static Upload require(Target target, KeyView key, String id) {
        return find(target, key, id).orElseThrow(ObjectError.NoSuchUpload::exception);
    }
}
