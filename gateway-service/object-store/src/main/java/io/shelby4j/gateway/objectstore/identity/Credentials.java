package io.shelby4j.gateway.objectstore.identity;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** An access key and its secret. */
public record Credentials(String accessKeyId, String secretAccessKey) {
    static final Pattern ID = Pattern.compile("[A-Za-z0-9_.-]{3,128}");
    private static final Pattern SECRET = Pattern.compile("[!-~]{8,128}");

    public Credentials {
        if (!ID.matcher(accessKeyId).matches()
                || !SECRET.matcher(secretAccessKey).matches()) {
            throw new IllegalArgumentException("an access key is 3 to 128 letters, digits and _ . -, and its secret is"
                    + " 8 to 128 printable ASCII characters");
        }
    }

    public static Credentials generate() {
        return new Credentials(
                "SH" + HexFormat.of().withUpperCase().formatHex(Crypto.random(9)),
                HexFormat.of().formatHex(Crypto.random(20)));
    }

    @Override
    public String toString() {
        return accessKeyId;
    }
}
