package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.ObjectBody;
import io.shelby4j.gateway.objectstore.ObjectWriter;
import io.shelby4j.gateway.objectstore.Target;
import io.shelby4j.gateway.objectstore.WriteCondition;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.auth.PostForm;
import io.shelby4j.gateway.s3.auth.PostPolicy;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * An upload from a browser's form. The signature is among the form's fields, so the sender is authenticated here and
 * not earlier.
 */
final class PostObject {
    private final Backend backend;

    PostObject(Backend backend) {
        this.backend = backend;
    }

    Response post(S3Call unsigned) {
        PostForm form = new PostForm(unsigned.request());
        Signer signer = backend.signatures().signerOf(form);
        String key = form.required("key");
        if (key.isEmpty()) {
            throw ObjectError.InvalidArgument.because("The form's key is empty.");
        }
        Instant now = unsigned.target().context().caller().now();
        PostPolicy limits = PostPolicy.enforce(form, unsigned.bucket().name(), now);
        String tagging = form.field("tagging");
        Map<String, String> tags = tagging == null
                ? Map.of()
                : Tags.fromXml(S3Call.document("Tagging", tagging.getBytes(UTF_8)), Tags.MAX_ON_OBJECT);
        Fields headers = form.asHeaders();
        Target target = new Target(S3Facts.caller(unsigned.request(), headers, signer, now), unsigned.bucket(), key)
                .withTags(tags);
        target.require(Action.PutObject); // Before the ACL is parsed, which would tell a stranger which users exist.
        S3Call call = new S3Call(unsigned.request(), headers, signer, target);
        ObjectBody file = Payload.of(form.file(), headers).withChecksum().body();
        Version version = backend.store()
                .writer()
                .put(
                        target,
                        ObjectHeaders.parse(call, backend.acls()),
                        WriteCondition.NONE,
                        file,
                        new ObjectWriter.SizeLimits(limits.minBytes(), limits.maxBytes()));
        return PutObject.describe(call, version, success(call, form, version.body()));
    }

    private static Response success(S3Call call, PostForm form, Content content) {
        String redirect =
                Optional.ofNullable(form.field("success_action_redirect")).orElse(form.field("redirect"));
        if (redirect != null && redirect.matches("https?://[!-~]+")) {
            String query = "bucket=" + call.bucket().name() + "&key=" + UriText.encode(call.key()) + "&etag="
                    + UriText.encode(content.quotedEtag());
            return Response.status(303).header("Location", redirect + (redirect.contains("?") ? "&" : "?") + query);
        }
        String location = call.request().urlOf(call.key());
        Response response = switch (requireNonNullElse(form.field("success_action_status"), "")) {
            case "200" -> Response.ok();
            case "201" ->
                XmlResponses.of(
                        201,
                        Xml.element("PostResponse")
                                .add("Location", location)
                                .add("Bucket", call.bucket().name())
                                .add("Key", call.key())
                                .add("ETag", content.quotedEtag()));
            default -> Response.noContent();
        };
        return response.header("Location", location);
    }
}
