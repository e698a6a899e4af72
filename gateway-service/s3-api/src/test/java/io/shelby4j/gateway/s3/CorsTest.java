package io.shelby4j.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** A bucket's CORS rules decide which web pages may call it. */
class CorsTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

    @Test
    void corsAnswersOnlyTheOriginsItNames() {
        s3.put(
                bucket + "?cors",
                "<CORSConfiguration><CORSRule><AllowedOrigin>https://*.example</AllowedOrigin><AllowedMethod>GET</AllowedMethod><AllowedHeader>Range</AllowedHeader><ExposeHeader>ETag</ExposeHeader></CORSRule></CORSConfiguration>");
        BiFunction<String, String, Response> preflight = (origin, method) -> server.anonymous()
                .send(
                        "OPTIONS",
                        key,
                        "",
                        "origin",
                        origin,
                        "access-control-request-method",
                        method,
                        "access-control-request-headers",
                        "range");

        assertThat(preflight.apply("https://app.example", "GET").header("access-control-allow-origin"))
                .isEqualTo("https://app.example");
        assertThat(preflight.apply("https://app.example", "PUT").status()).isEqualTo(403);
        assertThat(preflight.apply("https://app.other", "GET").status()).isEqualTo(403);
        assertThat(s3.get(key, "origin", "https://app.example").header("access-control-expose-headers"))
                .isEqualTo("ETag");
        assertThat(s3.get(key, "origin", "https://app.other").header("access-control-allow-origin"))
                .isNull();
    }
}
