package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.ObjectResponses;
import io.shelby4j.gateway.http.RangeHeader;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.ObjectReader;
import io.shelby4j.gateway.objectstore.ReadableObject;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** GetObject and HeadObject. */
final class GetObject {
    private static final List<String> OVERRIDABLE = List.of(
            "content-type", "content-language", "expires", "cache-control", "content-disposition", "content-encoding");

    /** @param checksum the checksum of exactly these bytes, if one is known */
    private record Selection(
            Span span, boolean partial, @Nullable Checksum checksum) {}

    private final Backend backend;

    GetObject(Backend backend) {
        this.backend = backend;
    }

    Response get(S3Call call) {
        ObjectReader reader = backend.store().reader();
        return call.request().method().equals("HEAD")
                ? reader.get(call.target(), call.versionId(), object -> get(call, object))
                : reader.getFrom(
                        RangeHeader.firstByte(call.headers().get("range")),
                        call.target(),
                        call.versionId(),
                        object -> get(call, object));
    }

    private static Response get(S3Call call, ReadableObject object) {
        Version version = object.version();
        CustomerKey key = EncryptionHeaders.forReading(call.headers());
        version.attributes().requireKey(key);
        if (!Preconditions.isModified(call.headers(), "", version)) {
            return call.withVersionId(version, ObjectResponses.notModified(version));
        }
        boolean byPart = call.request().query("partNumber") != null;
        Selection selection = byPart ? selectPart(call, object) : selectRange(call, version);
        Span span = selection.span();
        Response response = describe(call, object, ObjectResponses.content(version, span, selection.partial()));
        if (byPart && version.body().partCount() > 0) {
            response.header("x-amz-mp-parts-count", version.body().partCount());
        }
        if ("ENABLED".equalsIgnoreCase(call.headers().get("x-amz-checksum-mode"))) {
            Checksums.addTo(response, selection.checksum());
        }
        return call.request().method().equals("HEAD") || span.length() == 0
                ? response
                : response.body(object.read(span, key));
    }

    private static Selection selectRange(S3Call call, Version version) {
        Content content = version.body();
        Span whole = new Span(0, content.size());
        return RangeHeader.select(call.headers().get("range"), call.headers().get("if-range"), version)
                .map(span -> new Selection(span, true, span.equals(whole) ? content.checksum() : null))
                .orElse(new Selection(whole, false, content.checksum()));
    }

    private static Selection selectPart(S3Call call, ReadableObject object) {
        Content content = object.version().body();
        int number = call.partNumber();
        if (call.headers().has("range")) {
            throw ObjectError.InvalidRequest.because("Ask for a range or a part, not both.");
        }
        if (number > Math.max(1, content.partCount())) {
            throw S3Error.InvalidPartNumber.exception();
        }
        if (content.partCount() == 0) {
            return new Selection(new Span(0, content.size()), content.size() > 0, content.checksum());
        }
        List<Part> parts = object.parts();
        Span span = Span.of(parts).get(number - 1);
        Checksum ofPart = parts.get(number - 1).checksum();
        Checksum ofObject = content.checksum();
        return new Selection(
                span,
                span.length() > 0,
                ofPart == null || ofObject == null
                        ? null
                        : new Checksum(ofPart.algorithm(), ofObject.type(), ofPart.value()));
    }

    private static Response describe(S3Call call, ReadableObject object, Response response) {
        for (String header : OVERRIDABLE) {
            String override = call.request().query("response-" + header);
            if (override != null && call.signer().user() == null) {
                throw ObjectError.InvalidRequest.because("Only a signed request can override response headers.");
            }
            response.header(header, override == null ? null : Fields.wireValue(header, override));
        }
        ObjectHeaders.describeTagsAndLock(object.visibleAttributes(), response);
        return call.withVersionId(object.version(), ObjectHeaders.describe(call, object.version(), response));
    }
}
