package io.shelby4j.gateway.admin;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.ChainException;
import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.objectstore.TestObjectStore;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import org.springframework.web.reactive.function.server.RouterFunctions;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/** The admin API's object routes on a loopback port, over a {@link TestObjectStore}. */
class ObjectRoutesTest {
    private static final String TOKEN = "the-test-admin-token";

    private final HttpClient http = HttpClient.newHttpClient();
    private TestObjectStore objects;
    private DisposableServer server;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        objects = new TestObjectStore(folder);
        TestBlobStore blobs = objects.blobs;
        AdminApi api = new AdminApi(
                new Tokens(blobs.database.jdbc(), TOKEN, null, blobs.clock),
                new ChangeLog(blobs.database.jdbc(), blobs.clock),
                List.of(new ObjectRoutes(new OwnerAccess(objects.store, blobs.clock))));
        server = HttpServer.create()
                .host("127.0.0.1")
                .handle(new ReactorHttpHandlerAdapter(RouterFunctions.toHttpHandler(api.router())))
                .bindNow();
    }

    @AfterEach
    void stop() {
        http.close();
        server.disposeNow();
        objects.close();
    }

    @Test
    void anUploadThatFailsOnTheChainDoesNotShowTheNodesUrl() throws Exception {
        String bucket = "/buckets/" + objects.newBucket();
        String upload = Responses.JSON
                .readTree(send("POST", bucket + "/uploads?key=k", "").body())
                .get("upload_id")
                .asString();
        objects.blobs.blobs.failWith(new ChainException("no answer from https://node.invalid/v1/the-api-key"));

        for (String target : List.of("/object?key=k", "/uploads/" + upload + "/1?key=k")) {
            HttpResponse<String> response = send("PUT", bucket + target, "x".repeat(1 << 20));

            assertThat(response.statusCode()).as(target).isEqualTo(503);
            assertThat(response.body())
                    .isEqualTo(
                            "{\"error\":\"The gateway cannot get what it needs from the chain; its log says why.\"}");
        }
    }

    private HttpResponse<String> send(String method, String target, String body) throws Exception {
        return http.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + AdminApi.ROOT + target))
                        .header("Authorization", "Bearer " + TOKEN)
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }
}
