package io.shelby4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Calls a gateway's admin API and prints its answers, either formatted for reading or, with {@code --json}, unchanged.
 */
final class AdminClient {
    private static final String ROOT = "/admin/v1";
    private static final Duration CONNECT_LIMIT = Duration.ofSeconds(10);
    private static final Duration ANSWER_LIMIT = Duration.ofMinutes(10);

    @Option(
            names = "--admin-url",
            paramLabel = "URL",
            defaultValue = "${env:SHELBY_ADMIN_URL}",
            description = "The gateway's admin port. Default: SHELBY_ADMIN_URL.")
    private @Nullable String url;

    @Option(names = "--token-file", paramLabel = "FILE", description = "Default: the token in SHELBY_ADMIN_TOKEN.")
    private @Nullable Path tokenFile;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    private @Nullable HttpClient http;

    /** Fills each {@code %s} with a value, escaped. An absent value is empty. */
    static String path(String pattern, @Nullable Object... values) {
        return pattern.formatted(Stream.of(values)
                .map(value -> URLEncoder.encode(value == null ? "" : value.toString(), UTF_8)
                        .replace("+", "%20"))
                .toArray());
    }

    JsonNode get(String path) throws IOException {
        return send("GET", path, Map.of());
    }

    JsonNode send(String method, String path, Object body) throws IOException {
        return parse(exchange(method, ROOT + path, body));
    }

    JsonNode list(String path) throws IOException {
        return list(path, Integer.MAX_VALUE);
    }

    /** Fetches pages until it has {@code most} items, or there are no more. */
    JsonNode list(String path, int most) throws IOException {
        if (most < 1) {
            throw new IllegalArgumentException("--limit must be at least 1");
        }
        ArrayNode items = JsonMapper.shared().createArrayNode();
        String next = ROOT + path;
        while (next != null && items.size() < most) {
            HttpResponse<String> page = exchange("GET", next, Map.of());
            parse(page).valueStream().limit(most - (long) items.size()).forEach(items::add);
            next = page.headers()
                    .firstValue("Link")
                    .map(link -> link.substring(link.indexOf('<') + 1, link.indexOf('>')))
                    .orElse(null);
        }
        return items;
    }

    void print(JsonNode answer, Function<JsonNode, String> format) {
        PrintWriter out = spec.commandLine().getOut();
        out.println(json ? answer.toString() : format.apply(answer));
        out.flush();
    }

    private HttpResponse<String> exchange(String method, String target, Object body) throws IOException {
        String base = ChainOptions.required(url, "--admin-url", "SHELBY_ADMIN_URL")
                .strip()
                .replaceFirst("/+$", "");
        if (!base.matches("https?://[^\\s?#]+")) {
            throw new IllegalArgumentException("the admin URL looks like http://127.0.0.1:9001, not '" + base + "'");
        }
        HttpRequest request = HttpRequest.newBuilder(URI.create(base + target))
                .header("Authorization", "Bearer " + token())
                .header("Content-Type", "application/json")
                .timeout(ANSWER_LIMIT)
                .method(
                        method,
                        method.equals("GET")
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(
                                        JsonMapper.shared().writeValueAsString(body)))
                .build();
        if (http == null) {
            http = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(CONNECT_LIMIT)
                    .build();
        }
        try {
            return http.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw new IOException("no answer from " + base + " (" + e + "); is the gateway running?", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        }
    }

    private String token() throws IOException {
        String text = tokenFile == null ? System.getenv("SHELBY_ADMIN_TOKEN") : Files.readString(tokenFile);
        String token = ChainOptions.required(text, "--token-file", "SHELBY_ADMIN_TOKEN")
                .replace("\uFEFF", "")
                .strip();
        if (!token.matches("[ -~]+")) {
            throw new IllegalArgumentException("an admin token is one line of ASCII");
        }
        return token;
    }

    private static JsonNode parse(HttpResponse<String> response) {
        JsonNode body = readOrMissing(response.body());
        if (response.statusCode() == 200 && body.isContainer()) {
            return body;
        }
        throw new IllegalStateException(
                body.path("error").isString()
                        ? Table.printable(body.get("error").asString())
                        : "%s answered %d, and not as an admin API does; check the port"
                                .formatted(response.uri().resolve("/"), response.statusCode()));
    }

    private static JsonNode readOrMissing(String text) {
        try {
            return JsonMapper.shared().readTree(text);
        } catch (JacksonException _) {
            return MissingNode.getInstance();
        }
    }
}
