package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.namespace.Span;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.util.Map;

/** The HTTP headers that describe an object, whichever API serves it. */
public final class ObjectResponses {
    private ObjectResponses() {}

    /** Starts the response that carries a span of the object, with the headers that were stored with it. */
    public static Response content(Version object, Span span, boolean partial) {
        Response response = Response.status(partial ? 206 : 200)
                .header("Accept-Ranges", "bytes")
                .header("Content-Type", "binary/octet-stream");
        object.attributes().headers().forEach(response::header);
        return withValidators(object, response)
                .header("Content-Length", span.length())
                .header(
                        "Content-Range",
                        partial
                                ? "bytes " + span.start() + "-" + (span.end() - 1) + "/"
                                        + object.body().size()
                                : null);
    }

    public static Response notModified(Version object) {
        Map<String, String> stored = object.attributes().headers();
        return withValidators(object, Response.status(304))
                .header("Cache-Control", stored.get("cache-control"))
                .header("Expires", stored.get("expires"));
    }

    private static Response withValidators(Version object, Response response) {
        return response.header("ETag", object.body().quotedEtag())
                .header("Last-Modified", HttpDates.format(object.modifiedAt()));
    }
}
