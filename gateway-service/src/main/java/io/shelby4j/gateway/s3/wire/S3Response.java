package io.shelby4j.gateway.s3.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** A status, headers, and a body that is either in hand or streamed. */
public final class S3Response {
    /** A body that is produced as the client takes it. It is always closed. */
    public interface Pieces extends AutoCloseable {
        @Nullable
        ByteBuffer next();

        @Override
        void close();
    }

    private final int status;
    private final HttpHeaders headers = new HttpHeaders();
    private byte[] body = new byte[0];
    private @Nullable Pieces pieces;

    private S3Response(int status) {
        this.status = status;
    }

    public static S3Response status(int status) {
        return new S3Response(status);
    }

    public static S3Response ok() {
        return status(200);
    }

    public static S3Response noContent() {
        return status(204);
    }

    public static S3Response xml(Xml document) {
        return xml(200, document.attribute("xmlns", Xml.S3_NAMESPACE));
    }

    public static S3Response xml(int status, Xml document) {
        return status(status).body("application/xml", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + document);
    }

    public S3Response body(String contentType, String text) {
        body = text.getBytes(UTF_8);
        return header(HttpHeaders.CONTENT_TYPE, contentType);
    }

    /** The caller sets the length. */
    public S3Response body(Pieces streamed) {
        pieces = streamed;
        return this;
    }

    /** Sets a header, unless there is no value for it. */
    public S3Response header(String name, @Nullable Object value) {
        if (value != null) {
            headers.set(name, value.toString());
        }
        return this;
    }

    public int statusCode() {
        return status;
    }

    HttpHeaders headers() {
        return headers;
    }

    public byte[] bytes() {
        return body;
    }

    @Nullable
    Pieces pieces() {
        return pieces;
    }
}
