package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shelby4j.gateway.s3.wire.S3Error;
import java.util.HexFormat;

/** The signatures of a chunked body. Each covers the one before, so chunks cannot be dropped or reordered. */
public final class SignatureChain {
    private static final String EMPTY_HASH = SigV4.sha256(new byte[0]);

    private final byte[] key;
    private final String timeAndScope;
    private String previous;

    SignatureChain(byte[] key, String timeAndScope, String requestSignature) {
        this.key = key;
        this.timeAndScope = timeAndScope;
        this.previous = requestSignature;
    }

    void checkChunk(byte[] sha256, String signature) {
        check("-PAYLOAD", EMPTY_HASH + "\n" + HexFormat.of().formatHex(sha256), signature);
    }

    void checkTrailer(String trailer, String signature) {
        check("-TRAILER", SigV4.sha256(trailer.getBytes(ISO_8859_1)), signature);
    }

    private void check(String kind, String hashes, String signature) {
        String expected = SigV4.sign(key, String.join("\n", SigV4.ALGORITHM + kind, timeAndScope, previous, hashes));
        if (!Signatures.same(expected, signature)) {
            throw S3Error.SignatureDoesNotMatch.exception();
        }
        previous = expected;
    }
}
