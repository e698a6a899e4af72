package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.auth.PostForm;
import io.shelby4j.gateway.s3.auth.PostPolicy;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Tags;
import io.shelby4j.gateway.s3.wire.UriText;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.Map;
import java.util.Optional;

/** An upload from a browser's form. Its signature is in its fields, so who sent it is known only here. */
final class PostObject {
    private final Backend backend;

    PostObject(Backend backend) {
        this.backend = backend;
    }

    S3Response post(Call unsigned) {
        PostForm form = new PostForm(unsigned.request());
        Signer signer = backend.signatures().signerOf(form);
        String key = form.required("key");
        if (key.isEmpty()) {
            throw S3Error.InvalidArgument.because("The form's key is empty.");
        }
        PostPolicy limits = PostPolicy.enforce(form, unsigned.bucket().name(), unsigned.now());
        String tagging = form.field("tagging");
        Map<String, String> tags = tagging == null
                ? Map.of()
                : Tags.fromXml(Call.document("Tagging", tagging.getBytes(UTF_8)), Tags.MAX_ON_OBJECT);
        Call call = new Call(
                unsigned.bucket(),
                key,
                new ConditionContext(signer, unsigned.request(), form.asHeaders(), tags, null, null, unsigned.now()));
        call.require(Action.PutObject);

        Payload file = Payload.of(form.file(), call.headers()).withChecksum(null);
        return new PutObject(backend)
                .store(
                        call,
                        NewObject.from(call, backend),
                        file,
                        limits.minBytes(),
                        Math.min(limits.maxBytes(), PutObject.MAX_BYTES),
                        content -> success(call, form, content));
    }

    private static S3Response success(Call call, PostForm form, Content content) {
        String redirect =
                Optional.ofNullable(form.field("success_action_redirect")).orElse(form.field("redirect"));
        if (redirect != null && redirect.matches("https?://[!-~]+")) {
            String query = "bucket=" + call.bucket().name() + "&key=" + UriText.encode(call.key()) + "&etag="
                    + UriText.encode(content.quotedEtag());
            return S3Response.status(303).header("Location", redirect + (redirect.contains("?") ? "&" : "?") + query);
        }
        String location = call.request().urlOf(call.key());
        S3Response response = switch (requireNonNullElse(form.field("success_action_status"), "")) {
            case "200" -> S3Response.ok();
            case "201" ->
                S3Response.xml(
                        201,
                        Xml.element("PostResponse")
                                .add("Location", location)
                                .add("Bucket", call.bucket().name())
                                .add("Key", call.key())
                                .add("ETag", content.quotedEtag()));
            default -> S3Response.noContent();
        };
        return response.header("Location", location);
    }
}
