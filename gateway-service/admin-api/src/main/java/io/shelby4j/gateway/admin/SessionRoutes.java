package io.shelby4j.gateway.admin;

import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The routes that a client calls first, to learn its own identity, the S3 endpoint and the API's description. */
public final class SessionRoutes implements AdminApi.Section {
    private final @Nullable URI publicS3Url;
    private final S3Endpoint s3;

    record Session(String name, boolean readOnly, URI s3Url, String region) {}

    public SessionRoutes(@Nullable URI publicS3Url, S3Endpoint s3) {
        this.publicS3Url = publicS3Url;
        this.s3 = s3;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read(
                "/session",
                request ->
                        new Session(request.caller().name(), request.caller().readOnly(), s3Url(request), s3.region()));
        api.read(
                "/openapi.yaml",
                _ -> new Responses.Whole(ServerResponse.ok()
                        .contentType(MediaType.APPLICATION_YAML)
                        .bodyValue(new ClassPathResource("admin/openapi.yaml"))));
    }

    URI s3Url(Request request) {
        return publicS3Url == null
                ? URI.create("http://" + request.http().uri().getHost() + ":" + s3.port())
                : publicS3Url;
    }
}
