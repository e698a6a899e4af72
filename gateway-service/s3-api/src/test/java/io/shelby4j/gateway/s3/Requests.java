package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;

/** Request bodies that several tests send, and a way to compare large ones. */
final class Requests {
    static final int MIB = 1 << 20;
    static final String ENABLE_VERSIONING =
            "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>";

    private Requests() {}

    /** Returns a body with one character for each byte. */
    static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    /** Returns a browser's form with the boundary {@code B}, whose file is named {@code photo.jpg}. */
    static String form(Map<String, String> fields, String file) {
        StringBuilder form = new StringBuilder();
        fields.forEach((field, value) ->
                form.append("--B\r\nContent-Disposition: form-data; name=\"" + field + "\"\r\n\r\n" + value + "\r\n"));
        return form + "--B\r\nContent-Disposition: form-data; name=\"file\"; filename=\"photo.jpg\"\r\n\r\n" + file
                + "\r\n--B--\r\n";
    }

    /** A failure gives a position, so that it does not print megabytes. */
    static void assertSameBytes(byte[] actual, byte[] expected) {
        assertThat(Arrays.mismatch(actual, expected))
                .as("the first byte that differs")
                .isEqualTo(-1);
    }
}
