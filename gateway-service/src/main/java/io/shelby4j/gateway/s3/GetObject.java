package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.http.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Dates;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** GetObject and HeadObject. */
final class GetObject {
    private static final List<String> OVERRIDABLE = List.of(
            "content-type", "content-language", "expires", "cache-control", "content-disposition", "content-encoding");

    private final Backend backend;

    /** @param checksum of exactly these bytes, if one is known */
    private record Selection(
            Span span, boolean partial, @Nullable Checksum checksum) {}

    GetObject(Backend backend) {
        this.backend = backend;
    }

    S3Response get(Call call) {
        Version version =
                call.require(Action.GetObject, backend.namespace().view(call.bucket(), call.key()), call.versionId());
        Content content = version.body();
        CustomerKey key = Encryption.forReading(call.headers(), version.attributes());
        if (!Preconditions.isModified(call.headers(), "", version)) {
            Map<String, String> kept = version.attributes().headers();
            return identify(call, version, S3Response.status(304))
                    .header("Cache-Control", kept.get("cache-control"))
                    .header("Expires", kept.get("expires"));
        }
        Selection selection = select(call, version);
        Span span = selection.span();
        S3Response response = describe(call, version, S3Response.status(selection.partial() ? 206 : 200))
                .header("Content-Length", span.length())
                .header(
                        "Content-Range",
                        selection.partial()
                                ? "bytes " + span.start() + "-" + (span.end() - 1) + "/" + content.size()
                                : null)
                .header(
                        "x-amz-mp-parts-count",
                        call.request().query("partNumber") != null && content.partCount() > 0
                                ? content.partCount()
                                : null);
        if (selection.checksum() != null
                && "ENABLED".equalsIgnoreCase(call.headers().get("x-amz-checksum-mode"))) {
            selection.checksum().addTo(response);
        }
        return call.request().method().equals("HEAD") || span.length() == 0
                ? response
                : response.body(download(content, span, key));
    }

    private Selection select(Call call, Version version) {
        Content content = version.body();
        Selection whole = new Selection(new Span(0, content.size()), false, content.checksum());
        String range = call.headers().get("range");
        if (call.request().query("partNumber") == null) {
            return Span.ofRangeHeader(
                            Preconditions.rangeApplies(call.headers(), version) ? range : null, content.size())
                    .map(span -> new Selection(span, true, span.equals(whole.span()) ? content.checksum() : null))
                    .orElse(whole);
        }
        int number = Multipart.partNumber(call);
        if (range != null) {
            throw S3Error.InvalidRequest.because("Ask for a range or a part, not both.");
        }
        if (number > Math.max(1, content.partCount())) {
            throw S3Error.InvalidPartNumber.exception();
        }
        if (content.partCount() == 0) {
            return new Selection(whole.span(), content.size() > 0, content.checksum());
        }
        List<Part> parts = backend.namespace().parts(content);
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

    private static S3Response identify(Call call, Version version, S3Response response) {
        return response.header("ETag", version.body().quotedEtag())
                .header("Last-Modified", Dates.http(version.modifiedAt()))
                .header("x-amz-version-id", call.shownId(version));
    }

    private static S3Response describe(Call call, Version version, S3Response response) {
        Attributes object = version.attributes();
        response.header("Accept-Ranges", "bytes").header("Content-Type", "binary/octet-stream");
        object.headers().forEach(response::header);
        for (String header : OVERRIDABLE) {
            String override = call.request().query("response-" + header);
            if (override != null && call.user() == null) {
                throw S3Error.InvalidRequest.because("Only a signed request can override response headers.");
            }
            response.header(header, override == null ? null : Fields.wireValue(header, override));
        }
        if (!object.tags().isEmpty() && call.may(Action.GetObjectTagging, object)) {
            response.header("x-amz-tagging-count", object.tags().size());
        }
        ObjectLock.describe(call, object, response);
        return identify(call, version, NewObject.describe(call, version, response));
    }

    /** Fetches the first piece before answering, so that an object that cannot be read gets an error status. */
    private S3Response.Pieces download(Content content, Span span, @Nullable CustomerKey key) {
        Download download = new Download(
                backend.heap().takeForDownload(span.length()), backend.holds().open());
        try {
            download.start(backend.reader()
                    .read(backend.namespace().slices(content, span.start(), span.end(), download.hold), key));
            return download;
        } catch (RuntimeException e) {
            download.close();
            throw e;
        }
    }

    private static final class Download implements S3Response.Pieces {
        private final HeapBudget.Share heap;
        private final Hold hold;
        private @Nullable ContentStream stream;
        private @Nullable ByteBuffer first;

        Download(HeapBudget.Share heap, Hold hold) {
            this.heap = heap;
            this.hold = hold;
        }

        void start(ContentStream opened) {
            stream = opened;
            first = opened.next();
        }

        @Override
        public @Nullable ByteBuffer next() {
            heap.gatewaysTurn();
            ByteBuffer piece = first == null ? requireNonNull(stream).next() : first;
            first = null;
            heap.clientsTurn();
            return piece;
        }

        @Override
        public void close() {
            if (stream != null) {
                stream.close();
            }
            hold.close();
            heap.close();
        }
    }
}
