package io.shelby4j.gateway.s3.wire;

import io.shelby4j.gateway.http.Failures;
import io.shelby4j.gateway.http.RangeHeader;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.DeleteMarkerException;
import io.shelby4j.gateway.objectstore.errors.RefusedException;

/** Responses whose body is an S3 document. */
public final class XmlResponses {
    private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";

    private XmlResponses() {}

    public static Response of(Xml document) {
        return of(200, document.attribute("xmlns", NAMESPACE));
    }

    public static Response of(int status, Xml document) {
        return Response.status(status)
                .body("application/xml", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + document);
    }

    public static Response error(RefusedException refusal, String requestId, String resource) {
        Response response = of(
                Failures.status(refusal.error()),
                Xml.element("Error")
                        .add("Code", refusal.error().name())
                        .add("Message", refusal.getMessage())
                        .add("Resource", resource)
                        .add("RequestId", requestId));
        return switch (refusal) {
            case DeleteMarkerException marker ->
                response.header("x-amz-delete-marker", "true").header("x-amz-version-id", marker.versionId());
            case RangeHeader.Unsatisfiable range -> response.header("Content-Range", range.contentRange());
            default -> response;
        };
    }
}
