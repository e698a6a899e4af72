package io.shelby4j.gateway.s3.auth;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.ContentMd5;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.objectstore.ObjectBody;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.s3.wire.Checksums;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request's content without its framing, checked against everything that the request says of it: its length, its signed
 * hash, its Content-MD5 and its checksum.
 */
public final class Payload {
    private static final Pattern SHA256_HEX = Pattern.compile("[0-9a-fA-F]{64}");

    private final Fields fields;
    private final @Nullable String signedHash;
    private final Consumer<Digests> contentMd5;
    private final MessageDigest sha256 = Crypto.digest("SHA-256");
    private final ObjectBody body;

    /** Present once an {@code aws-chunked} body has been opened. */
    private @Nullable Fields trailer;

    private Payload(
            Supplier<InputStream> opener, OptionalLong declaredLength, Fields fields, @Nullable String signedHash) {
        this.fields = fields;
        this.signedHash = signedHash;
        this.contentMd5 = ContentMd5.check(fields.get("content-md5"));
        this.body = new ObjectBody(() -> watch(opener.get()), declaredLength, this::checkClaims);
    }

    public static Payload of(S3Request request, Signer signer) {
        Fields headers = request.headers();
        String mode = requireNonNullElse(headers.get("x-amz-content-sha256"), SigV4.UNSIGNED_PAYLOAD);
        if (mode.equals(SigV4.UNSIGNED_PAYLOAD) || SHA256_HEX.matcher(mode).matches()) {
            OptionalLong length = headers.has("transfer-encoding") && !headers.has("content-length")
                    ? OptionalLong.empty()
                    : OptionalLong.of(
                            Numbers.natural(headers.get("content-length")).orElse(0));
            return new Payload(request::body, length, headers, mode.equals(SigV4.UNSIGNED_PAYLOAD) ? null : mode);
        }
        SignatureChain chain = switch (mode) {
            case "STREAMING-UNSIGNED-PAYLOAD-TRAILER" -> null;
            case "STREAMING-AWS4-HMAC-SHA256-PAYLOAD", "STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER" ->
                Optional.ofNullable(signer.chain())
                        .orElseThrow(() ->
                                ObjectError.InvalidRequest.because("Signed chunks need a request signed with SigV4."));
            default ->
                throw ObjectError.InvalidArgument.because(
                        "x-amz-content-sha256 must be a SHA-256 in hex, UNSIGNED-PAYLOAD or a STREAMING- form.");
        };
        String decoded = headers.get("x-amz-decoded-content-length");
        OptionalLong length = decoded == null
                ? OptionalLong.empty()
                : OptionalLong.of(Numbers.natural("x-amz-decoded-content-length", decoded));
        return new Payload(
                () -> new ChunkedBody(request.body(), chain, mode.endsWith("-TRAILER")), length, headers, null);
    }

    /** Content of unknown length, which is checked against the digests in these fields. */
    public static Payload of(InputStream content, Fields fields) {
        return new Payload(() -> content, OptionalLong.empty(), fields, null);
    }

    /** Also computes the checksum that the request claims or names, if it does either. */
    public Payload withChecksum() {
        Optional<Checksum> claim = Checksums.claimedIn(fields);
        if (claim.isPresent() && !claim.get().algorithm().fits(claim.get().value())) {
            throw ObjectError.InvalidRequest.because(
                    "The value of " + Checksums.header(claim.get().algorithm()) + " is not valid.");
        }
        claim.map(Checksum::algorithm).ifPresent(body::withChecksum);
        Stream.of("x-amz-trailer", "x-amz-sdk-checksum-algorithm", "x-amz-checksum-algorithm")
                .map(fields::get)
                .filter(Objects::nonNull)
                .forEach(name -> body.withChecksum(Algorithm.named(name.replaceFirst("(?i)^x-amz-checksum-", ""))));
        return this;
    }

    /** The content as the bytes of an object, which the object store reads and verifies. */
    public ObjectBody body() {
        return body;
    }

    /** Reads and verifies content that is a document. */
    public byte[] readAll(int maxBytes) {
        if (body.declaredLength().orElse(0) <= maxBytes) {
            byte[] all = body.next(maxBytes + 1);
            if (all.length <= maxBytes) {
                body.verify();
                return all;
            }
        }
        throw S3Error.MaxMessageLengthExceeded.because("This request's body has at most " + maxBytes + " bytes.");
    }

    private InputStream watch(InputStream content) {
        if (content instanceof ChunkedBody chunked) {
            trailer = chunked.trailer();
        }
        return signedHash == null ? content : new DigestInputStream(content, sha256);
    }

    private void checkClaims(Digests actual) {
        if (signedHash != null && !HexFormat.of().formatHex(sha256.digest()).equalsIgnoreCase(signedHash)) {
            throw S3Error.XAmzContentSHA256Mismatch.exception();
        }
        contentMd5.accept(actual);
        Checksum checksum = actual.checksum();
        if (checksum != null && !claimedChecksum().orElse(checksum).equals(checksum)) {
            throw ObjectError.BadDigest.because("The body does not match its " + checksum.algorithm() + " checksum.");
        }
    }

    private Optional<Checksum> claimedChecksum() {
        Optional<Checksum> trailing = Optional.ofNullable(trailer).flatMap(Checksums::claimedIn);
        if (fields.has("x-amz-trailer") && trailing.isEmpty()) {
            throw S3Error.MalformedTrailerError.exception();
        }
        return trailing.or(() -> Checksums.claimedIn(fields));
    }
}
