package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.objectstore.access.Acls;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.Numbers;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Starts, lists and aborts multipart uploads. Their parts arrive by {@link PutObject} and {@link CopyObject}. */
final class Multipart {
    private static final int MAX_LISTED = 1000;
    private static final Pattern POLICY_HEADERS = Pattern.compile(
            "x-amz-(acl|grant-.*|storage-class|server-side-encryption(-customer-algorithm)?|object-lock-.*|meta-.*)");

    private final Backend backend;

    Multipart(Backend backend) {
        this.backend = backend;
    }

    S3Response create(Call call) {
        NewObject object = NewObject.from(call, backend);
        ChecksumPlan plan = ChecksumPlan.requestedIn(call.headers());
        Map<String, String> startedWith = new TreeMap<>(call.headers().startingWith("x-amz-"));
        startedWith.keySet().removeIf(name -> !POLICY_HEADERS.matcher(name).matches());
        Upload upload = backend.namespace()
                .edit(call.bucket(), call.key(), edit -> edit.startUpload(plan, startedWith, object.attributes()));
        S3Response response = S3Response.xml(identify("InitiateMultipartUploadResult", call, upload));
        if (plan != null) {
            response.header("x-amz-checksum-algorithm", plan.algorithm()).header("x-amz-checksum-type", plan.type());
        }
        return Encryption.describe(call.headers(), upload.attributes(), response);
    }

    S3Response abort(Call call) {
        backend.namespace()
                .change(
                        call.bucket(),
                        call.key(),
                        edit -> edit.abort(require(call, Action.AbortMultipartUpload, edit)));
        return S3Response.noContent();
    }

    S3Response listParts(Call call) {
        Upload upload = require(
                call, Action.ListMultipartUploadParts, backend.namespace().view(call.bucket(), call.key()));
        Xml result = describe(
                identify("ListPartsResult", call, upload),
                upload,
                backend.users().names(List.of(upload.attributes().acl().owner())));
        return S3Response.xml(addPage(
                result,
                backend.namespace(),
                upload.content(),
                call.request().query("part-number-marker"),
                call.request().query("max-parts"),
                part -> Xml.element("Part")
                        .add("LastModified", part.modifiedAt())
                        .add("ETag", part.quotedEtag())));
    }

    static Xml describe(Xml element, Upload upload, Map<String, String> names) {
        String owner = upload.attributes().acl().owner();
        ChecksumPlan plan = upload.checksumPlan();
        return element.add(Acls.person("Initiator", owner, names))
                .add(Acls.person("Owner", owner, names))
                .add("StorageClass", "STANDARD")
                .add("ChecksumAlgorithm", plan == null ? null : plan.algorithm())
                .add("ChecksumType", plan == null ? null : plan.type());
    }

    /** Adds a page of parts and its markers. Each part's number, size and checksum join what {@code start} makes. */
    static Xml addPage(
            Xml parent,
            Namespace namespace,
            UUID content,
            @Nullable String marker,
            @Nullable String maxParts,
            Function<Part, Xml> start) {
        int after = marker == null
                ? 0
                : Numbers.limit("The part number marker", marker.isEmpty() ? "0" : marker, Part.MAX_NUMBER);
        int limit = Numbers.limit("The number of parts", maxParts, MAX_LISTED);
        List<Part> found = namespace.parts(content, after, limit + 1);
        List<Part> page = found.subList(0, Math.min(limit, found.size()));
        parent.add("PartNumberMarker", after)
                .add("NextPartNumberMarker", page.isEmpty() ? 0 : page.getLast().number())
                .add("MaxParts", limit)
                .add("IsTruncated", limit > 0 && found.size() > limit);
        for (Part part : page) {
            Xml element = start.apply(part).add("PartNumber", part.number()).add("Size", part.size());
            parent.add(part.checksum() == null ? element : part.checksum().addTo(element));
        }
        return parent;
    }

    static int partNumber(Call call) {
        long number = Numbers.natural(call.request().query("partNumber")).orElse(0);
        if (number < 1 || number > Part.MAX_NUMBER) {
            throw S3Error.InvalidArgument.because("partNumber must be 1 to " + Part.MAX_NUMBER + ".");
        }
        return (int) number;
    }

    /** The upload that the request names, if there is one, once the caller is known to be allowed to write to it. */
    static Optional<Upload> findWritable(Call call, KeyView key) {
        Optional<Upload> upload = key.upload(call.request().query("uploadId", ""));
        upload.map(found -> new Call(call.bucket(), call.key(), call.context().continuing(found)))
                .orElse(call)
                .require(Action.PutObject);
        return upload;
    }

    static Upload find(Call call, KeyView key) {
        return findWritable(call, key).orElseThrow(S3Error.NoSuchUpload::exception);
    }

    /** The upload is looked for again, since it may have ended while the part was arriving. */
    static Part addPart(Namespace namespace, Call call, int number, Payload.Verified body, List<Extent> extents) {
        return namespace.edit(call.bucket(), call.key(), edit -> {
            Part part = new Part(number, body.length(), body.md5(), body.checksum(), edit.now());
            edit.putPart(find(call, edit), part, extents);
            return part;
        });
    }

    /** Whoever owns an upload may act on it; that there is none is told to those who could have started it. */
    private static Upload require(Call call, Action action, KeyView key) {
        Optional<Upload> upload = key.upload(call.request().query("uploadId", ""));
        if (upload.isPresent() || !call.may(Action.PutObject, null)) {
            call.require(action, upload.map(Upload::attributes).orElse(null));
        }
        return upload.orElseThrow(S3Error.NoSuchUpload::exception);
    }

    private static Xml identify(String name, Call call, Upload upload) {
        return Xml.element(name)
                .add("Bucket", call.bucket().name())
                .add("Key", call.key())
                .add("UploadId", upload.id());
    }
}
