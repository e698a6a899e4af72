package io.shelby4j.e2e.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import org.springframework.core.io.ClassPathResource;

/** The gateway's OpenAPI documents. */
enum OpenApiDocument {
    ADMIN("admin/openapi.yaml", "admin-api.yaml"),
    NATIVE("rpc/openapi.yaml", "native-api.yaml");

    private final String resource;
    private final String pinnedName;

    OpenApiDocument(String resource, String pinnedName) {
        this.resource = resource;
        this.pinnedName = pinnedName;
    }

    /** The document's text in this build. */
    String current() throws IOException {
        return new ClassPathResource(resource).getContentAsString(UTF_8);
    }

    /** The copy in a release's folder. */
    Path fileIn(Path release) {
        return release.resolve(pinnedName);
    }
}
