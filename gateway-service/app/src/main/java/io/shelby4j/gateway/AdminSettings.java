package io.shelby4j.gateway;

import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * The admin API's settings.
 *
 * @param readOnlyToken a token that can see everything except the contents of objects, and can change nothing
 * @param s3Url where clients reach S3, which shared links use; by default the admin request's host with the S3 port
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

    /** Omits the token, so that it cannot reach a log. */
    @Override
    public String toString() {
        return "the admin API's settings";
    }
}
