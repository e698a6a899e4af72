package io.shelby4j.localnet.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** The API key that requests must carry, if one is configured. */
public final class ApiKey {
    private final byte @Nullable [] expected;

    public ApiKey(@Nullable String key) {
        this.expected = key == null || key.isBlank() ? null : ("Bearer " + key).getBytes(UTF_8);
    }

    boolean admits(@Nullable String authorization) {
        return expected == null
                || (authorization != null && MessageDigest.isEqual(expected, authorization.getBytes(UTF_8)));
    }
}
