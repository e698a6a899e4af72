package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.errors.ErrorCode;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.s3.auth.Signer.Method;
import io.shelby4j.gateway.s3.wire.AmzDates;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signature version 4. Any region is accepted, since the network has none. */
final class SigV4 {
    static final String ALGORITHM = "AWS4-HMAC-SHA256";
    static final String UNSIGNED_PAYLOAD = "UNSIGNED-PAYLOAD";

    private static final Duration LONGEST_VALIDITY = Duration.ofDays(7);
    private static final Pattern CREDENTIAL = Pattern.compile("([^/]+)/((\\d{8})/[^/]*/s3/aws4_request)");
    private static final Pattern SPACES = Pattern.compile("[ \t]+");

    /** By secret and scope. The secret is looked up for each request, so an entry gives a deleted key no access. */
    private static final Cache<List<String>, byte[]> signingKeys =
            Caffeine.newBuilder().maximumSize(1000).executor(Runnable::run).build();

    /** @param scope the date, region, service and terminator */
    private record Claim(String accessKeyId, String scope, Instant time, String signature) {
        static Claim of(String credential, Instant time, String signature, ErrorCode malformed) {
            Matcher parts = CREDENTIAL.matcher(credential);
            if (!parts.matches() || !AmzDates.format(time).startsWith(parts.group(3))) {
                throw malformed.because(
                        "The credential must be KEY/DATE/REGION/s3/aws4_request, with the request's date.");
            }
            return new Claim(parts.group(1), parts.group(2), time, signature);
        }

        byte[] signingKey(AccessKeys.Holder holder) {
            return signingKeys.get(List.of(holder.credentials().secretAccessKey(), scope), _ -> {
                byte[] key = ("AWS4" + holder.credentials().secretAccessKey()).getBytes(UTF_8);
                for (String step : scope.split("/", -1)) {
                    key = Crypto.hmacSha256(key, step.getBytes(UTF_8));
                }
                return key;
            });
        }
    }

    private SigV4() {}

    static Signer fromHeader(S3Request request, String authorization, Signatures signatures) {
        Map<String, String> fields = new HashMap<>();
        for (String field : authorization.substring(ALGORITHM.length()).split(",", -1)) {
            String[] pair = field.strip().split("=", 2);
            fields.put(pair[0], pair.length > 1 ? pair[1] : "");
        }
        Function<String, String> required =
                name -> present(fields.get(name), name, S3Error.AuthorizationHeaderMalformed);
        Instant time = AmzDates.parse(request.header("x-amz-date"))
                .or(() -> HttpDates.parse(request.header("date")))
                .or(() -> AmzDates.parse(request.header("date")))
                .orElseThrow(() ->
                        ObjectError.AccessDenied.because("A signed request needs a valid x-amz-date or Date header."));
        Claim claim = Claim.of(
                required.apply("Credential"), time, required.apply("Signature"), S3Error.AuthorizationHeaderMalformed);
        String payloadHash =
                present(request.header("x-amz-content-sha256"), "x-amz-content-sha256", ObjectError.InvalidRequest);
        signatures.requireRecent(time);
        return verify(request, claim, required.apply("SignedHeaders"), payloadHash, Method.V4_HEADER, signatures);
    }

    static Signer fromQuery(S3Request request, Signatures signatures) {
        ErrorCode malformed = S3Error.AuthorizationQueryParametersError;
        Function<String, String> required = name -> present(request.query(name), name, malformed);
        if (!required.apply("X-Amz-Algorithm").equals(ALGORITHM)) {
            throw malformed.because("X-Amz-Algorithm must be " + ALGORITHM + ".");
        }
        Instant time = AmzDates.parse(required.apply("X-Amz-Date"))
                .orElseThrow(() -> malformed.because("X-Amz-Date must look like 20260131T120000Z."));
        String lifetime = required.apply("X-Amz-Expires");
        long seconds =
                lifetime.matches("-\\d+") ? -1 : Numbers.natural(lifetime).orElse(Long.MAX_VALUE);
        if (seconds > LONGEST_VALIDITY.toSeconds()) {
            throw malformed.because("X-Amz-Expires must be 0 to " + LONGEST_VALIDITY.toSeconds() + " seconds.");
        }
        Claim claim = Claim.of(required.apply("X-Amz-Credential"), time, required.apply("X-Amz-Signature"), malformed);
        signatures.requireWithin(time, time.plusSeconds(seconds));
        String payloadHash = request.query(
                "X-Amz-Content-Sha256", requireNonNullElse(request.header("x-amz-content-sha256"), UNSIGNED_PAYLOAD));
        Signer signer =
                verify(request, claim, required.apply("X-Amz-SignedHeaders"), payloadHash, Method.V4_QUERY, signatures);
        Signatures.adoptQueryHeaders(request);
        return signer;
    }

    static Signer fromForm(PostForm form, Signatures signatures) {
        if (!form.required("x-amz-algorithm").equals(ALGORITHM)) {
            throw ObjectError.InvalidArgument.because("x-amz-algorithm must be " + ALGORITHM + ".");
        }
        Instant time = AmzDates.parse(form.required("x-amz-date"))
                .orElseThrow(() -> ObjectError.InvalidArgument.because("x-amz-date must look like 20260131T120000Z."));
        Claim claim = Claim.of(
                form.required("x-amz-credential"), time, form.required("x-amz-signature"), ObjectError.InvalidArgument);
        AccessKeys.Holder holder = signatures.holder(claim.accessKeyId());
        if (!Signatures.same(sign(claim.signingKey(holder), form.required("policy")), claim.signature())) {
            throw S3Error.SignatureDoesNotMatch.exception();
        }
        return new Signer(holder.user(), Method.V4_FORM, null);
    }

    static String presign(
            AccessKeys.Holder holder,
            URI object,
            Map<String, String> extra,
            String region,
            Instant now,
            Duration life) {
        String time = AmzDates.format(now);
        Claim claim = new Claim(
                holder.credentials().accessKeyId(), time.substring(0, 8) + "/" + region + "/s3/aws4_request", now, "");
        Map<String, String> parameters = new HashMap<>(extra);
        parameters.put("X-Amz-Algorithm", ALGORITHM);
        parameters.put("X-Amz-Credential", claim.accessKeyId() + "/" + claim.scope());
        parameters.put("X-Amz-Date", time);
        parameters.put("X-Amz-Expires", Long.toString(life.toSeconds()));
        parameters.put("X-Amz-SignedHeaders", "host");
        String query = canonicalQuery(parameters.entrySet());
        // The host is signed as a browser will send it: in lower case, and without a default port.
        String host = object.getRawAuthority()
                .toLowerCase(Locale.ROOT)
                .replaceFirst(object.getScheme().equals("https") ? ":443$" : ":80$", "");
        String request =
                String.join("\n", "GET", object.getRawPath(), query, "host:" + host, "", "host", UNSIGNED_PAYLOAD);
        String signed = String.join("\n", ALGORITHM, time, claim.scope(), sha256(request.getBytes(UTF_8)));
        return object.getScheme() + "://" + host + object.getRawPath() + "?" + query + "&X-Amz-Signature="
                + sign(claim.signingKey(holder), signed);
    }

    private static Signer verify(
            S3Request request,
            Claim claim,
            String signedHeaders,
            String payloadHash,
            Method method,
            Signatures signatures) {
        AccessKeys.Holder holder = signatures.holder(claim.accessKeyId());
        byte[] key = claim.signingKey(holder);
        String timeAndScope = AmzDates.format(claim.time()) + "\n" + claim.scope();
        String afterPath = String.join(
                "\n",
                canonicalQuery(request.query()),
                canonicalHeaders(request, signedHeaders),
                signedHeaders,
                payloadHash);
        // Most clients send the path as they signed it; a browser or proxy may have escaped it otherwise on the way.
        boolean matches = Stream.<Supplier<String>>of(
                        request::rawPath, () -> UriText.encodePath(UriText.decode(request.rawPath())))
                .map(path -> sha256((request.method() + "\n" + path.get() + "\n" + afterPath).getBytes(ISO_8859_1)))
                .anyMatch(hash ->
                        Signatures.same(sign(key, ALGORITHM + "\n" + timeAndScope + "\n" + hash), claim.signature()));
        if (!matches) {
            throw S3Error.SignatureDoesNotMatch.exception();
        }
        return new Signer(holder.user(), method, new SignatureChain(key, timeAndScope, claim.signature()));
    }

    private static String canonicalQuery(Collection<Map.Entry<String, String>> query) {
        return query.stream()
                .filter(parameter -> !parameter.getKey().equals("X-Amz-Signature"))
                .map(parameter -> Map.entry(UriText.encode(parameter.getKey()), UriText.encode(parameter.getValue())))
                .sorted(Map.Entry.<String, String>comparingByKey().thenComparing(Map.Entry.comparingByValue()))
                .map(parameter -> parameter.getKey() + "=" + parameter.getValue())
                .collect(Collectors.joining("&"));
    }

    /** An unsigned {@code x-amz-} header would let whoever holds a request change what it does. */
    private static String canonicalHeaders(S3Request request, String signedHeaders) {
        List<String> signed = List.of(signedHeaders.split(";", -1));
        List<String> unsigned = Stream.concat(
                        Stream.of("host"), request.headers().startingWith("x-amz-").keySet().stream())
                .filter(name -> !signed.contains(name) && !name.equals("x-amz-content-sha256"))
                .toList();
        if (!unsigned.isEmpty()) {
            throw ObjectError.AccessDenied.because("These headers must be signed: " + String.join(", ", unsigned));
        }
        return signed.stream()
                .map(name -> name + ":"
                        + SPACES.matcher(requireNonNullElse(request.header(name), ""))
                                .replaceAll(" ") + "\n")
                .collect(Collectors.joining());
    }

    static String sign(byte[] key, String text) {
        return HexFormat.of().formatHex(Crypto.hmacSha256(key, text.getBytes(UTF_8)));
    }

    static String sha256(byte[] bytes) {
        return HexFormat.of().formatHex(Crypto.digest("SHA-256").digest(bytes));
    }

    private static String present(@Nullable String value, String name, ErrorCode otherwise) {
        if (value == null) {
            throw otherwise.because("The request lacks " + name + ".");
        }
        return value;
    }
}
