package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.BucketDocument;
import io.shelby4j.gateway.objectstore.BucketSettings;
import io.shelby4j.gateway.objectstore.access.Policy;
import io.shelby4j.gateway.objectstore.documents.EncryptionSettings;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/** Reads and changes a bucket's versioning, policy and {@link BucketDocument}s. */
final class BucketSettingsOperations {
    private static final String TRANSITION_SIZE = "x-amz-transition-default-minimum-object-size";

    private final BucketSettings settings;

    BucketSettingsOperations(BucketSettings settings) {
        this.settings = settings;
    }

    Response get(S3Call call, BucketDocument document) {
        return XmlResponses.of(settings.document(call.target(), document).orElseGet(() -> whenAbsent(document)))
                .header(TRANSITION_SIZE, transitionSize(document));
    }

    Response put(S3Call call, BucketDocument document) {
        settings.setDocument(call.target(), document, call.document(document.root()));
        return document == BucketDocument.TAGS
                ? Response.noContent()
                : Response.ok().header(TRANSITION_SIZE, transitionSize(document));
    }

    Response delete(S3Call call, BucketDocument document) {
        settings.deleteDocument(call.target(), document);
        return Response.noContent();
    }

    Response getVersioning(S3Call call) {
        String status = switch (settings.versioning(call.target())) {
            case NEVER_ENABLED -> null;
            case ENABLED -> "Enabled";
            case SUSPENDED -> "Suspended";
        };
        return XmlResponses.of(Xml.element("VersioningConfiguration").add("Status", status));
    }

    Response putVersioning(S3Call call) {
        Xml document = call.document("VersioningConfiguration").allowing("Status", "MfaDelete");
        if (document.find("MfaDelete")
                .filter(mfa -> mfa.asOneOf("Enabled", "Disabled").equals("Enabled"))
                .isPresent()) {
            throw ObjectError.NotImplemented.because("MFA delete is not supported.");
        }
        boolean enable =
                document.required("Status").asOneOf("Enabled", "Suspended").equals("Enabled");
        settings.setVersioning(call.target(), enable);
        return Response.ok();
    }

    Response getPolicy(S3Call call) {
        return Response.ok()
                .body(
                        "application/json",
                        settings.policy(call.target()).orElseThrow(S3Error.NoSuchBucketPolicy::exception));
    }

    Response putPolicy(S3Call call) {
        settings.setPolicy(call.target(), policyText(call));
        return Response.noContent();
    }

    Response deletePolicy(S3Call call) {
        settings.deletePolicy(call.target());
        return Response.noContent();
    }

    Response getPolicyStatus(S3Call call) {

        return XmlResponses.of(Xml.element("PolicyStatus").add("IsPublic", settings.isPublic(call.target())));
    }

    /** Policies are files that people edit, so a byte-order mark is dropped. */
    private static String policyText(S3Call call) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(call.body(Policy.MAX_BYTES)))
                    .toString()
                    .replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException _) {
            throw ObjectError.MalformedPolicy.because("The policy must be UTF-8.");
        } catch (RefusedException e) {
            throw e.error() == S3Error.MaxMessageLengthExceeded
                    ? ObjectError.MalformedPolicy.because("A policy has at most " + Policy.MAX_BYTES + " bytes.")
                    : e;
        }
    }

    /** There are no transitions here, but Terraform waits until this header confirms AWS's default. */
    private static @Nullable String transitionSize(BucketDocument document) {
        return document == BucketDocument.LIFECYCLE ? "all_storage_classes_128K" : null;
    }

    /** The query parameter that selects the document. */
    static String selector(BucketDocument document) {
        return switch (document) {
            case CORS -> "cors";
            case ENCRYPTION -> "encryption";
            case LIFECYCLE -> "lifecycle";
            case OBJECT_LOCK -> "object-lock";
            case OWNERSHIP -> "ownershipControls";
            case PUBLIC_ACCESS_BLOCK -> "publicAccessBlock";
            case TAGS -> "tagging";
        };
    }

    /** The answer to a GET when the bucket has no such document. */
    private static Xml whenAbsent(BucketDocument document) {
        return switch (document) {
            case ENCRYPTION -> EncryptionSettings.alwaysOn();
            case CORS -> throw S3Error.NoSuchCORSConfiguration.exception();
            case LIFECYCLE -> throw S3Error.NoSuchLifecycleConfiguration.exception();
            case OBJECT_LOCK -> throw S3Error.ObjectLockConfigurationNotFoundError.exception();
            case OWNERSHIP -> throw S3Error.OwnershipControlsNotFoundError.exception();
            case PUBLIC_ACCESS_BLOCK -> throw S3Error.NoSuchPublicAccessBlockConfiguration.exception();
            case TAGS -> throw S3Error.NoSuchTagSet.exception();
        };
    }
}
