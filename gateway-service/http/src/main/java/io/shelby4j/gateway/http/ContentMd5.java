package io.shelby4j.gateway.http;

import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request's {@code Content-MD5} header. */
public final class ContentMd5 {
    private static final int MD5_BYTES = 16;

    private ContentMd5() {}

    /** Refuses a malformed header at once, and returns the check to run on the body. An absent header passes any body. */
    public static Consumer<Digests> check(@Nullable String header) {
        String claimed = header == null ? null : HexFormat.of().formatHex(decode(header));
        return body -> {
            if (claimed != null && !claimed.equals(body.md5())) {
                throw ObjectError.BadDigest.because("The body does not match Content-MD5.");
            }
        };
    }

    private static byte[] decode(String header) {
        try {
            return Optional.of(Base64.getDecoder().decode(header))
                    .filter(digest -> digest.length == MD5_BYTES)
                    .orElseThrow(ObjectError.InvalidDigest::exception);
        } catch (IllegalArgumentException _) {
            throw ObjectError.InvalidDigest.exception();
        }
    }
}
