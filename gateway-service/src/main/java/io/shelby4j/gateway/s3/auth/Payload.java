package io.shelby4j.gateway.s3.auth;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.Numbers;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request's content, without its framing, checked against all that the request says of it: length, signed hash,
 * Content-MD5 and checksum. Nothing may be kept before {@link #verify} has passed.
 */
public final class Payload implements ByteSource {
    private static final Pattern SHA256_HEX = Pattern.compile("[0-9a-fA-F]{64}");
    private static final int MD5_BYTES = 16;

    private final Supplier<InputStream> opener;
    private final OptionalLong declaredLength;
    private final Fields fields;
    private final @Nullable String signedHash;
    private final byte @Nullable [] claimedMd5;
    private final MessageDigest md5 = Crypto.digest("MD5");
    private final MessageDigest sha256 = Crypto.digest("SHA-256");

    private @Nullable Algorithm algorithm;
    private Algorithm.@Nullable Running running;
    private @Nullable InputStream stream;
    private long length;
    private @Nullable Verified verified;

    /** @param md5 in hex, which is also the ETag */
    public record Verified(
            long length, String md5, @Nullable Checksum checksum) {}

    private Payload(
            Supplier<InputStream> opener, OptionalLong declaredLength, Fields fields, @Nullable String signedHash) {
        this.opener = opener;
        this.declaredLength = declaredLength;
        this.fields = fields;
        this.signedHash = signedHash;
        this.claimedMd5 = claimedMd5(fields.get("content-md5"));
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
                                S3Error.InvalidRequest.because("Signed chunks need a request signed with SigV4."));
            default ->
                throw S3Error.InvalidArgument.because(
                        "x-amz-content-sha256 must be a SHA-256 in hex, UNSIGNED-PAYLOAD or a STREAMING- form.");
        };
        String decoded = headers.get("x-amz-decoded-content-length");
        OptionalLong length = decoded == null
                ? OptionalLong.empty()
                : OptionalLong.of(Numbers.natural("x-amz-decoded-content-length", decoded));
        return new Payload(
                () -> new ChunkedBody(request.body(), chain, mode.endsWith("-TRAILER")), length, headers, null);
    }

    /** Content of unknown length, with the claims that these fields make of it. */
    public static Payload of(InputStream content, Fields fields) {
        return new Payload(() -> content, OptionalLong.empty(), fields, null);
    }

    /** Content that the gateway reads for itself, to learn its digests. */
    public static Payload of(ByteSource content, long length) {
        InputStream stream = new BulkInputStream() {
            private long left = length;

            @Override
            public int read(byte[] target, int offset, int wanted) {
                int count = (int) Math.min(wanted, left);
                content.readFully(target, offset, count);
                left -= count;
                return count == 0 && wanted > 0 ? -1 : count;
            }
        };
        return new Payload(() -> stream, OptionalLong.of(length), new Fields(), null);
    }

    /** Computes the checksum that the request claims or names; {@code required} is computed in any case. */
    public Payload withChecksum(@Nullable Algorithm required) {
        Optional<Checksum> claim = Checksum.claimedIn(fields);
        if (claim.isPresent() && !claim.get().algorithm().fits(claim.get().value())) {
            throw S3Error.InvalidRequest.because(
                    "The value of " + claim.get().algorithm().header() + " is not valid.");
        }
        Set<Algorithm> named = EnumSet.noneOf(Algorithm.class);
        claim.map(Checksum::algorithm).ifPresent(named::add);
        Optional.ofNullable(required).ifPresent(named::add);
        Stream.of("x-amz-trailer", "x-amz-sdk-checksum-algorithm", "x-amz-checksum-algorithm")
                .map(fields::get)
                .filter(Objects::nonNull)
                .forEach(name -> named.add(Algorithm.named(name.replaceFirst("(?i)^x-amz-checksum-", ""))));
        if (named.size() > 1) {
            throw S3Error.InvalidRequest.because("One checksum algorithm must be used throughout, not " + named + ".");
        }
        algorithm = named.stream().findFirst().orElse(null);
        running = algorithm == null ? null : algorithm.start();
        return this;
    }

    public OptionalLong declaredLength() {
        return declaredLength;
    }

    /** The next bytes: {@code most} of them, unless the content ends first. */
    public byte[] next(int most) {
        try {
            byte[] bytes = stream().readNBytes(most);
            digest(bytes, 0, bytes.length);
            return bytes;
        } catch (IOException _) {
            throw S3Error.IncompleteBody.exception();
        }
    }

    @Override
    public void readFully(byte[] target, int offset, int wanted) {
        try {
            if (stream().readNBytes(target, offset, wanted) < wanted) {
                throw S3Error.IncompleteBody.exception();
            }
        } catch (IOException _) {
            throw S3Error.IncompleteBody.exception();
        }
        digest(target, offset, wanted);
    }

    /** The whole of a document, verified. */
    public byte[] readAll(int maxBytes) {
        if (declaredLength.orElse(0) <= maxBytes) {
            byte[] all = next(maxBytes + 1);
            if (all.length <= maxBytes) {
                verify();
                return all;
            }
        }
        throw S3Error.MaxMessageLengthExceeded.because("This request's body has at most " + maxBytes + " bytes.");
    }

    /** Reads content of a declared length for its digests alone. */
    public Verified skipAll() {
        byte[] step = new byte[64 << 10];
        while (length < declaredLength.orElseThrow()) {
            readFully(step, 0, (int) Math.min(step.length, declaredLength.orElseThrow() - length));
        }
        return verified();
    }

    private void digest(byte[] bytes, int offset, int count) {
        length += count;
        md5.update(bytes, offset, count);
        if (signedHash != null) {
            sha256.update(bytes, offset, count);
        }
        if (running != null) {
            running.update(bytes, offset, count);
        }
    }

    @Override
    public void verify() {
        verified();
    }

    public Verified verified() {
        if (verified == null) {
            verified = check();
        }
        return verified;
    }

    private Verified check() {
        if (next(1).length > 0 || length != declaredLength.orElse(length)) {
            throw S3Error.IncompleteBody.because("The body does not have its declared length.");
        }
        if (signedHash != null && !HexFormat.of().formatHex(sha256.digest()).equalsIgnoreCase(signedHash)) {
            throw S3Error.XAmzContentSHA256Mismatch.exception();
        }
        byte[] digest = md5.digest();
        if (claimedMd5 != null && !Arrays.equals(claimedMd5, digest)) {
            throw S3Error.BadDigest.because("The body does not match Content-MD5.");
        }
        Checksum checksum = algorithm == null || running == null ? null : Checksum.of(algorithm, running.finish());
        if (checksum != null && !claimedChecksum().orElse(checksum).equals(checksum)) {
            throw S3Error.BadDigest.because("The body does not match its " + checksum.algorithm() + " checksum.");
        }
        return new Verified(length, HexFormat.of().formatHex(digest), checksum);
    }

    private Optional<Checksum> claimedChecksum() {
        Optional<Checksum> trailing =
                stream instanceof ChunkedBody chunked ? Checksum.claimedIn(chunked.trailer()) : Optional.empty();
        if (fields.has("x-amz-trailer") && trailing.isEmpty()) {
            throw S3Error.MalformedTrailerError.exception();
        }
        return trailing.or(() -> Checksum.claimedIn(fields));
    }

    private InputStream stream() {
        if (stream == null) {
            stream = opener.get();
        }
        return stream;
    }

    private static byte @Nullable [] claimedMd5(@Nullable String base64) {
        try {
            byte[] digest = base64 == null ? null : Base64.getDecoder().decode(base64);
            if (digest == null || digest.length == MD5_BYTES) {
                return digest;
            }
            throw S3Error.InvalidDigest.exception();
        } catch (IllegalArgumentException _) {
            throw S3Error.InvalidDigest.exception();
        }
    }
}
