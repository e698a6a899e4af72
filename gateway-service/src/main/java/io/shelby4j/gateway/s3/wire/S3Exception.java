package io.shelby4j.gateway.s3.wire;

import java.util.LinkedHashMap;

/** A refusal to send to the client. It is an answer and not a fault, so it has no stack trace. */
public final class S3Exception extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final S3Error error;
    private final LinkedHashMap<String, String> headers = new LinkedHashMap<>();

    S3Exception(S3Error error, String message) {
        super(message, null, false, false);
        this.error = error;
    }

    public S3Error error() {
        return error;
    }

    public S3Exception withHeader(String name, String value) {
        headers.put(name, value);
        return this;
    }

    public S3Response toResponse(String requestId, String resource) {
        S3Response response = S3Response.xml(
                error.status(),
                Xml.element("Error")
                        .add("Code", error)
                        .add("Message", getMessage())
                        .add("Resource", resource)
                        .add("RequestId", requestId));
        headers.forEach(response::header);
        return response;
    }
}
