package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.s3.auth.Signer.Method;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Signature version 2, which older clients and boto3's presigned URLs still use. */
final class SigV2 {
    private static final Pattern HEADER = Pattern.compile("AWS ([^:]+):(.+)");

    /**
     * The only query parameters that this version signs. Every one that selects an operation with an effect must be
     * here, or the holder of a URL could add it.
     */
    private static final Set<String> SIGNED_PARAMETERS = Set.of(
            "accelerate",
            "acl",
            "analytics",
            "cors",
            "delete",
            "inventory",
            "lifecycle",
            "location",
            "logging",
            "metrics",
            "notification",
            "object-lock",
            "partNumber",
            "policy",
            "replication",
            "requestPayment",
            "response-cache-control",
            "response-content-disposition",
            "response-content-encoding",
            "response-content-language",
            "response-content-type",
            "response-expires",
            "restore",
            "select",
            "select-type",
            "tagging",
            "torrent",
            "uploadId",
            "uploads",
            "versionId",
            "versioning",
            "versions",
            "website",
            "attributes",
            "encryption",
            "legal-hold",
            "ownershipControls",
            "policyStatus",
            "publicAccessBlock",
            "retention");

    private SigV2() {}

    static Signer fromHeader(S3Request request, String authorization, Signatures signatures) {
        Matcher parts = HEADER.matcher(authorization);
        if (!parts.matches()) {
            throw ObjectError.InvalidArgument.because("The Authorization header must be AWS KEY:SIGNATURE.");
        }
        String amzDate = request.header("x-amz-date");
        String date = requireNonNullElse(request.header("date"), "");
        signatures.requireRecent(HttpDates.parse(amzDate == null ? date : amzDate)
                .filter(time -> time.isAfter(Instant.EPOCH))
                .orElseThrow(() ->
                        ObjectError.AccessDenied.because("A signed request needs a valid x-amz-date or Date header.")));
        // With x-amz-date the specification leaves Date out, and botocore does not.
        Stream<String> texts =
                Stream.of(amzDate == null ? date : "", date).distinct().flatMap(line -> textsToSign(request, line));
        return verify(parts.group(1), parts.group(2), texts, Method.V2_HEADER, signatures);
    }

    static Signer fromQuery(S3Request request, Signatures signatures) {
        String signature = request.query("Signature");
        OptionalLong expires = Numbers.natural(request.query("Expires"));
        if (signature == null || expires.isEmpty()) {
            throw ObjectError.AccessDenied.because("A presigned URL needs Signature, Expires and AWSAccessKeyId.");
        }
        signatures.requireWithin(
                Instant.EPOCH, Instant.ofEpochSecond(Math.min(expires.getAsLong(), Instant.MAX.getEpochSecond())));
        Signatures.adoptQueryHeaders(request);
        Stream<String> texts = textsToSign(request, request.query("Expires", ""));
        return verify(
                request.query("AWSAccessKeyId", ""), signature.replace(' ', '+'), texts, Method.V2_QUERY, signatures);
    }

    static Signer fromForm(PostForm form, Signatures signatures) {
        return verify(
                form.required("awsaccesskeyid"),
                form.required("signature"),
                Stream.of(form.required("policy")),
                Method.V2_FORM,
                signatures);
    }

    private static Signer verify(
            String accessKeyId, String signature, Stream<String> texts, Method method, Signatures signatures) {
        AccessKeys.Holder holder = signatures.holder(accessKeyId);
        byte[] secret = holder.credentials().secretAccessKey().getBytes(UTF_8);
        if (texts.map(text ->
                        Base64.getEncoder().encodeToString(Crypto.hmac("HmacSHA1", secret, text.getBytes(ISO_8859_1))))
                .noneMatch(expected -> Signatures.same(expected, signature))) {
            throw S3Error.SignatureDoesNotMatch.exception();
        }
        return new Signer(holder.user(), method, null);
    }

    /** Clients disagree on whether a bucket's path ends in a slash. */
    private static Stream<String> textsToSign(S3Request request, String date) {
        StringBuilder head = new StringBuilder(request.method()).append('\n');
        for (String header : List.of("content-md5", "content-type")) {
            head.append(requireNonNullElse(request.header(header), "")).append('\n');
        }
        head.append(date).append('\n');
        request.headers()
                .startingWith("x-amz-")
                .forEach((name, value) ->
                        head.append(name).append(':').append(value).append('\n'));

        String path = (request.hostBucket() == null ? "" : "/" + request.hostBucket()) + request.rawPath();
        String parameters = request.query().stream()
                .filter(parameter -> SIGNED_PARAMETERS.contains(parameter.getKey()))
                .sorted(Map.Entry.comparingByKey())
                .map(parameter ->
                        parameter.getKey() + (parameter.getValue().isEmpty() ? "" : "=" + parameter.getValue()))
                .collect(Collectors.joining("&"));
        String query = parameters.isEmpty() ? "" : "?" + new String(parameters.getBytes(UTF_8), ISO_8859_1);
        Stream<String> paths =
                request.key().isEmpty() && !path.endsWith("/") ? Stream.of(path, path + "/") : Stream.of(path);
        // Some releases of botocore sign a bucket's subresource twice.
        return paths.flatMap(each -> Stream.of(head + each + query, head + each + query + query));
    }
}
