package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts, completes and aborts multipart uploads. {@link ObjectWriter} and {@link ObjectCopier} add their parts. */
public final class MultipartUploads {
    private final Namespace namespace;
    private final ContentWriter writer;

    /** An upload and some of its parts, in order. */
    public record PartListing(Upload upload, List<Part> parts) {}

    MultipartUploads(Namespace namespace, ContentWriter writer) {
        this.writer = writer;
        this.namespace = namespace;
    }

    /** @param startedWith the facts of this request that a policy may also require of the upload's later requests */
    public Upload start(Target target, NewObject object, @Nullable ChecksumPlan plan, Map<String, String> startedWith) {
        Attributes attributes = object.authorize(target);
        return namespace.edit(target.bucket(), target.key(), edit -> edit.startUpload(plan, startedWith, attributes));
    }

    public WritableUpload open(Target target, String uploadId) {
        return new WritableUpload(namespace, target, uploadId);
    }

    /**
     * Makes the listed parts the key's latest version. The bytes stay where they are, and only rows change. A client that
     * missed the answer may ask again, and gets the same version.
     *
     * @param request called only once the caller is known to be allowed, since a list of parts can be large to read
     */
    public Version complete(Target target, String uploadId, Supplier<Completion> request) {
        WritableUpload.find(target, namespace.view(target.bucket(), target.key()), uploadId);
        Completion completion = request.get();
        Version version = namespace.edit(
                target.bucket(),
                target.key(),
                edit -> edit.upload(uploadId)
                        .map(upload -> completion.apply(edit, upload))
                        .or(() -> edit.completedFrom(uploadId)
                                .filter(done ->
                                        completion.lists(edit.parts(done.body().id()))))
                        .orElseThrow(ObjectError.NoSuchUpload::exception));
        writer.finish(version.body().id());
        return version;
    }

    public void abort(Target target, String uploadId) {
        namespace.change(
                target.bucket(),
                target.key(),
                edit -> edit.abort(require(target, Action.AbortMultipartUpload, edit, uploadId)));
    }

    public PartListing listParts(Target target, String uploadId, int afterNumber, int limit) {
        Upload upload = require(
                target, Action.ListMultipartUploadParts, namespace.view(target.bucket(), target.key()), uploadId);
        return new PartListing(upload, namespace.parts(upload.content(), afterNumber, limit));
    }

    /** The owner of an upload may act on it. A caller who could have started the upload is told if it does not exist. */
    private static Upload require(Target target, Action action, KeyView key, String uploadId) {
        Optional<Upload> upload = key.upload(uploadId);
        if (upload.isPresent() || !target.may(Action.PutObject, null)) {
            target.require(action, upload.map(Upload::attributes).orElse(null));
        }
        return upload.orElseThrow(ObjectError.NoSuchUpload::exception);
    }
}
