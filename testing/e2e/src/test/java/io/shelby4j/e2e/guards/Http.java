package io.shelby4j.e2e.guards;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shelby4j.host.ServiceHost;
import io.shelby4j.testkit.RawS3;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** Sends plain HTTP requests to the ports of a test's own network. */
final class Http {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    record Answer(int status, String body) {
        static Answer of(RawS3.Response response) {
            return new Answer(response.status(), response.body());
        }
    }

    private Http() {}

    static String urlOf(ServiceHost service) {
        return "http://127.0.0.1:" + service.port();
    }

    /** The headers are names and values, alternating. The body has one character for each byte. */
    static Answer send(String method, String url, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                .method(method, HttpRequest.BodyPublishers.ofString(body, ISO_8859_1));
        HttpResponse<String> response = CLIENT.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
        return new Answer(response.statusCode(), response.body());
    }
}
