package io.shelby4j.gateway;

import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * @param readOnlyToken sees all but the contents of objects, and changes nothing
 * @param s3Url where clients reach S3, for shared links; by default the host that the admin asked, with S3's port
 */
@ConfigurationProperties("shelby.gateway")
record AdminSettings(
        @Nullable String readOnlyToken, @Nullable URI s3Url) {
    AdminSettings {
        if (readOnlyToken != null && readOnlyToken.length() < GatewaySettings.MIN_TOKEN_LENGTH) {
            throw new IllegalArgumentException(
                    "read-only-token must have at least " + GatewaySettings.MIN_TOKEN_LENGTH + " characters");
        }
        if (s3Url != null && (s3Url.getHost() == null || !s3Url.toString().matches("https?://[^/?#@]+/?"))) {
            throw new IllegalArgumentException("s3-url is a scheme and a host, such as https://s3.example.com");
        }
    }

    /** Leaves the token out. */
    @Override
    public String toString() {
        return "the admin API's settings";
    }
}
