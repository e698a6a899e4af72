package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.MultipartUploads;
import io.shelby4j.gateway.objectstore.NewObject;
import io.shelby4j.gateway.objectstore.checksums.ChecksumPlan;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Starts, lists and aborts multipart uploads. Their parts arrive by {@link PutObject} and {@link CopyObject}. */
final class MultipartOperations {

    private static final Pattern POLICY_HEADERS = Pattern.compile(
            "x-amz-(acl|grant-.*|storage-class|server-side-encryption(-customer-algorithm)?|object-lock-.*|meta-.*)");

    private final Backend backend;

    MultipartOperations(Backend backend) {
        this.backend = backend;
    }

    Response create(S3Call call) {
        NewObject object = ObjectHeaders.parse(call, backend.acls());
        ChecksumPlan plan = Checksums.planIn(call.headers());
        Map<String, String> startedWith = new TreeMap<>(call.headers().startingWith("x-amz-"));
        startedWith.keySet().removeIf(name -> !POLICY_HEADERS.matcher(name).matches());
        Upload upload = backend.store().uploads().start(call.target(), object, plan, startedWith);
        Response response = XmlResponses.of(identify("InitiateMultipartUploadResult", call, upload));
        if (plan != null) {
            response.header("x-amz-checksum-algorithm", plan.algorithm()).header("x-amz-checksum-type", plan.type());
        }
        return EncryptionHeaders.describe(call.headers(), upload.attributes(), response);
    }

    Response abort(S3Call call) {
        backend.store().uploads().abort(call.target(), call.uploadId());
        return Response.noContent();
    }

    Response listParts(S3Call call) {
        PartPage page = PartPage.parse(
                call.request().query("part-number-marker"), call.request().query("max-parts"));
        MultipartUploads.PartListing listing =
                backend.store().uploads().listParts(call.target(), call.uploadId(), page.after(), page.toFetch());
        Upload upload = listing.upload();
        Xml result = describe(
                identify("ListPartsResult", call, upload),
                upload,
                backend.store().users().names(List.of(upload.attributes().acl().owner())));
        return XmlResponses.of(page.addTo(
                result,
                listing.parts(),
                part -> Xml.element("Part")
                        .add("LastModified", part.modifiedAt())
                        .add("ETag", part.quotedEtag())));
    }

    static Xml describe(Xml element, Upload upload, Map<String, String> names) {
        String owner = upload.attributes().acl().owner();
        ChecksumPlan plan = upload.checksumPlan();
        return element.add(AclFormat.person("Initiator", owner, names))
                .add(AclFormat.person("Owner", owner, names))
                .add("StorageClass", "STANDARD")
                .add("ChecksumAlgorithm", plan == null ? null : plan.algorithm())
                .add("ChecksumType", plan == null ? null : plan.type());
    }

    private static Xml identify(String name, S3Call call, Upload upload) {
        return Xml.element(name)
                .add("Bucket", call.bucket().name())
                .add("Key", call.key())
                .add("UploadId", upload.id());
    }
}
