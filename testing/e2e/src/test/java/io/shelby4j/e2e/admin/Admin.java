package io.shelby4j.e2e.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.TestNetwork;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashSet;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls the admin API, and checks every successful response against its OpenAPI document. */
final class Admin implements AutoCloseable {
    final Description description;
    final Set<String> answered = new HashSet<>(Set.of("GET /openapi.yaml"));

    private final TestNetwork network;
    private final HttpClient http = HttpClient.newHttpClient();

    Admin(TestNetwork network) {
        this.network = network;
        this.description = new Description(send("GET", "/openapi.yaml", "").body());
    }

    JsonNode get(String target) {
        return call("GET", target, "");
    }

    /** Makes a call that must succeed, and returns its JSON. */
    JsonNode call(String method, String target, String body) {
        HttpResponse<String> response = send(method, target, body);
        assertThat(response.statusCode()).as(target + " " + response.body()).isEqualTo(200);
        JsonNode answer = JsonMapper.shared().readTree(response.body());
        description.check(method, target, answer);
        answered.add(description.operationOf(method, target));
        return answer;
    }

    /** Returns the status and the error, such as {@code 404 there is no user x}. */
    String refusal(String method, String target, String body) {
        HttpResponse<String> response = send(method, target, body);
        return response.statusCode() + " "
                + JsonMapper.shared().readTree(response.body()).path("error").asString("");
    }

    HttpResponse<String> send(String method, String target, String body) {
        return network.adminAs(network.env("SHELBY_ADMIN_TOKEN"), method, target, body);
    }

    /** Sends a GET without a token. The response's body has one character for each byte. */
    HttpResponse<String> open(String url, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                url.startsWith("/") ? URI.create(network.env("SHELBY_ADMIN_URL") + url) : URI.create(url));
        return http.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofString(ISO_8859_1))
                .join();
    }

    @Override
    public void close() {
        http.close();
    }
}
