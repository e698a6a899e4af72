package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.NewObject;
import io.shelby4j.gateway.objectstore.ObjectBody;
import io.shelby4j.gateway.objectstore.ObjectWriter;
import io.shelby4j.gateway.objectstore.WritableUpload;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.S3Error;

/** PutObject and UploadPart. */
final class PutObject {

    private final Backend backend;

    PutObject(Backend backend) {
        this.backend = backend;
    }

    Response put(S3Call call) {
        NewObject object = ObjectHeaders.parse(call, backend.acls());
        Version version = backend.store()
                .writer()
                .put(
                        call.target(),
                        object,
                        Preconditions.forWrite(call.headers()),
                        bodyOf(call),
                        ObjectWriter.SizeLimits.ANY);
        return describe(call, version, Response.ok());
    }

    Response putPart(S3Call call) {
        int number = call.partNumber();
        WritableUpload upload = backend.store().uploads().open(call.target(), call.uploadId());
        Part part = backend.store()
                .writer()
                .putPart(upload, number, EncryptionHeaders.forWriting(call.headers()), bodyOf(call));
        Response response = Response.ok().header("ETag", part.quotedEtag());
        Checksum checksum = part.checksum();
        if (checksum != null) {
            response.header(Checksums.header(checksum.algorithm()), checksum.value());
        }
        return EncryptionHeaders.describe(call.headers(), upload.attributes(), response);
    }

    /** Describes a version that was uploaded in one request. */
    static Response describe(S3Call call, Version version, Response response) {
        Content content = version.body();
        return ObjectHeaders.describe(
                call, version, Checksums.addTo(response, content.checksum()).header("ETag", content.quotedEtag()));
    }

    private static ObjectBody bodyOf(S3Call call) {
        if (!call.headers().has("content-length") && !call.headers().has("transfer-encoding")) {
            throw S3Error.MissingContentLength.exception();
        }
        return call.payload().withChecksum().body();
    }
}
