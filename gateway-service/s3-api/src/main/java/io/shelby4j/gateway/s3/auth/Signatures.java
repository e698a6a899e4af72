package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.net.URI;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds out who signed a request, in whichever way they did. */
public final class Signatures {
    private static final Duration MAX_SKEW = Duration.ofMinutes(15);

    private final Function<String, Optional<AccessKeys.Holder>> keys;
    private final Clock clock;

    /** @param keys finds an access key by its id */
    public Signatures(Function<String, Optional<AccessKeys.Holder>> keys, Clock clock) {
        this.keys = keys;
        this.clock = clock;
    }

    /** A request without a signature is anonymous. One with a wrong signature is refused. */
    public Signer signerOf(S3Request request) {
        String authorization = requireNonNullElse(request.header("authorization"), "");
        boolean v4Query = request.query("X-Amz-Algorithm") != null || request.query("X-Amz-Signature") != null;
        boolean v2Query = request.query("AWSAccessKeyId") != null;
        if (!authorization.isEmpty() && (v4Query || v2Query)) {
            throw ObjectError.InvalidArgument.because("Sign in the Authorization header or in the query, not in both.");
        }
        if (v4Query) {
            return SigV4.fromQuery(request, this);
        }
        if (v2Query) {
            return SigV2.fromQuery(request, this);
        }
        if (authorization.startsWith(SigV4.ALGORITHM + " ")) {
            return SigV4.fromHeader(request, authorization, this);
        }
        if (authorization.startsWith("AWS ")) {
            return SigV2.fromHeader(request, authorization, this);
        }
        if (authorization.isEmpty()) {
            return Signer.ANONYMOUS;
        }
        throw ObjectError.InvalidArgument.because("The supported signatures are AWS4-HMAC-SHA256 and AWS.");
    }

    /** A form's signature covers only its policy, which in turn constrains the other fields. */
    public Signer signerOf(PostForm form) {
        String policy = form.field("policy");
        if (form.field("x-amz-credential") != null || form.field("x-amz-signature") != null) {
            return SigV4.fromForm(form, this);
        }
        if (policy != null || form.field("awsaccesskeyid") != null || form.field("signature") != null) {
            return SigV2.fromForm(form, this);
        }
        return Signer.ANONYMOUS;
    }

    /** A URL that lets anyone GET the object for a while, as the key's holder. */
    public String presign(String accessKeyId, URI object, Map<String, String> query, String region, Duration life) {
        return SigV4.presign(holder(accessKeyId), object, query, region, clock.instant(), life);
    }

    AccessKeys.Holder holder(String accessKeyId) {
        return keys.apply(accessKeyId).orElseThrow(S3Error.InvalidAccessKeyId::exception);
    }

    void requireRecent(Instant signedAt) {
        if (Duration.between(signedAt, clock.instant()).abs().compareTo(MAX_SKEW) > 0) {
            throw S3Error.RequestTimeTooSkewed.exception();
        }
    }

    void requireWithin(Instant signedAt, Instant expiresAt) {
        Instant now = clock.instant();
        if (now.isAfter(expiresAt)) {
            throw ObjectError.AccessDenied.because("Request has expired");
        }
        if (signedAt.isAfter(now.plus(MAX_SKEW))) {
            throw ObjectError.AccessDenied.because("Request is not valid yet");
        }
    }

    /** Compares in constant time. */
    static boolean same(String expected, String given) {
        return MessageDigest.isEqual(expected.getBytes(UTF_8), given.getBytes(UTF_8));
    }

    /** A presigned URL may carry {@code x-amz-} headers in its query, which from here on are treated as headers. */
    static void adoptQueryHeaders(S3Request request) {
        for (Map.Entry<String, String> parameter : request.query()) {
            String name = parameter.getKey().toLowerCase(Locale.ROOT);
            if (!name.startsWith("x-amz-") || isChecksumOfNothing(name, parameter.getValue())) {
                continue;
            }
            String sent = request.header(name);
            // The hash is the one header that need not be signed, so it could otherwise displace a signed one.
            if (name.equals("x-amz-content-sha256")
                    && sent != null
                    && !sent.equals(parameter.getValue())
                    && !parameter.getValue().equals(SigV4.UNSIGNED_PAYLOAD)) {
                throw S3Error.XAmzContentSHA256Mismatch.exception();
            }
            if (sent == null) {
                request.headers().add(name, Fields.wireValue(name, parameter.getValue()));
            }
        }
        request.headers().requireWithinLimit();
    }

    /** The JavaScript SDK puts the checksum of an empty body into every URL that it presigns for an upload. */
    private static boolean isChecksumOfNothing(String name, String value) {
        return Stream.of(Algorithm.values())
                .anyMatch(algorithm -> Checksums.header(algorithm).equals(name)
                        && Checksum.of(algorithm, algorithm.start().finish())
                                .value()
                                .equals(value));
    }
}
