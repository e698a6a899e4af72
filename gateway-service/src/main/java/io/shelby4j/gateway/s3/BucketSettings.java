package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.access.Authorizer;
import io.shelby4j.gateway.objectstore.access.Policy;
import io.shelby4j.gateway.objectstore.access.PublicAccessBlock;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Versioning;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/** Reads and changes a bucket's versioning, policy and {@link BucketDocument}s. */
final class BucketSettings {
    private static final String TRANSITION_SIZE = "x-amz-transition-default-minimum-object-size";

    private final Buckets buckets;

    BucketSettings(Buckets buckets) {
        this.buckets = buckets;
    }

    S3Response get(Call call, BucketDocument document) {
        return S3Response.xml(call.bucket().config().xml(document.kind()).orElseGet(document::whenAbsent))
                .header(TRANSITION_SIZE, transitionSize(document));
    }

    S3Response put(Call call, BucketDocument document) {
        Xml sent = call.document(document.root());
        buckets.configure(
                call.bucket(),
                config -> config.with(
                        document.kind(), document.accept(sent, config).toString()));
        return document == BucketDocument.TAGS
                ? S3Response.noContent()
                : S3Response.ok().header(TRANSITION_SIZE, transitionSize(document));
    }

    S3Response delete(Call call, Document kind) {
        buckets.configure(call.bucket(), config -> config.with(kind, null));
        return S3Response.noContent();
    }

    S3Response getVersioning(Call call) {
        String status = switch (call.bucket().config().versioning()) {
            case NEVER_ENABLED -> null;
            case ENABLED -> "Enabled";
            case SUSPENDED -> "Suspended";
        };
        return S3Response.xml(Xml.element("VersioningConfiguration").add("Status", status));
    }

    S3Response putVersioning(Call call) {
        Xml document = call.document("VersioningConfiguration").allowing("Status", "MfaDelete");
        if (document.find("MfaDelete")
                .filter(mfa -> mfa.asOneOf("Enabled", "Disabled").equals("Enabled"))
                .isPresent()) {
            throw S3Error.NotImplemented.because("MFA delete is not supported.");
        }
        boolean enable =
                document.required("Status").asOneOf("Enabled", "Suspended").equals("Enabled");
        buckets.configure(call.bucket(), config -> {
            if (!enable && ObjectLock.isEnabled(config)) {
                throw S3Error.InvalidBucketState.because("A bucket with object lock must keep versioning enabled.");
            }
            return config.withVersioning(enable ? Versioning.ENABLED : Versioning.SUSPENDED);
        });
        return S3Response.ok();
    }

    S3Response getPolicy(Call call) {
        return S3Response.ok()
                .body(
                        "application/json",
                        call.bucket()
                                .config()
                                .text(Document.POLICY)
                                .orElseThrow(S3Error.NoSuchBucketPolicy::exception));
    }

    S3Response putPolicy(Call call) {
        String text = policyText(call);
        Policy policy = Policy.parse(text);
        policy.requireAbout(call.bucket().name());
        buckets.configure(call.bucket(), config -> {
            if (policy.isPublic() && PublicAccessBlock.of(config).blockPublicPolicy()) {
                throw S3Error.AccessDenied.because("The bucket's public access block forbids public policies.");
            }
            return config.with(Document.POLICY, text);
        });
        return S3Response.noContent();
    }

    S3Response getPolicyStatus(Call call) {
        BucketConfig config = call.bucket().config();
        return S3Response.xml(Xml.element("PolicyStatus")
                .add(
                        "IsPublic",
                        Authorizer.policyOf(config).isPublic() || config.acl().isPublic()));
    }

    /** Policies are files that people edit, so a byte-order mark is dropped. */
    private static String policyText(Call call) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(call.body(Policy.MAX_BYTES)))
                    .toString()
                    .replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException _) {
            throw S3Error.MalformedPolicy.because("The policy must be UTF-8.");
        } catch (S3Exception e) {
            throw e.error() == S3Error.MaxMessageLengthExceeded
                    ? S3Error.MalformedPolicy.because("A policy has at most " + Policy.MAX_BYTES + " bytes.")
                    : e;
        }
    }

    /** There are no transitions, but Terraform waits for AWS's default to be confirmed. */
    private static @Nullable String transitionSize(BucketDocument document) {
        return document == BucketDocument.LIFECYCLE ? "all_storage_classes_128K" : null;
    }
}
