package io.shelby4j.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.springframework.web.util.UriComponentsBuilder;
import org.springframework.web.util.UriUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A minimal Kubernetes API server, enough for Helm to install, upgrade and uninstall. It stores objects and runs
 * nothing. A patch is recorded but not applied.
 */
final class ApiServer implements AutoCloseable {
    private static final JsonMapper JSON = JsonMapper.shared();
    private static final Map<String, List<String>> KINDS = Map.of(
            "v1", List.of("Secret", "Service", "Pod"),
            "apps/v1", List.of("Deployment", "StatefulSet"),
            "policy/v1", List.of("PodDisruptionBudget"),
            "networking.k8s.io/v1", List.of("NetworkPolicy"));

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final Map<String, JsonNode> objects = new ConcurrentSkipListMap<>();
    private final List<String> changes = new CopyOnWriteArrayList<>();

    ApiServer() throws IOException {
        server.createContext("/", exchange -> {
            Object answer = answer(exchange);
            byte[] body = JSON.writeValueAsBytes(
                    answer != null
                            ? answer
                            : Map.of(
                                    "apiVersion",
                                    "v1",
                                    "kind",
                                    "Status",
                                    "status",
                                    "Failure",
                                    "reason",
                                    "NotFound",
                                    "code",
                                    404));
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(answer == null ? 404 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.createContext("/openapi/v2", exchange -> exchange.sendResponseHeaders(200, -1));
        server.start();
        makeCurrent();
    }

    /**
     * Points KUBECONFIG at this server. Some commands of Helm's Java binding read only that variable, and must never
     * reach a developer's real cluster.
     */
    void makeCurrent() {
        Path file = Path.of("target/kubeconfig").toAbsolutePath();
        assertThat(System.getenv("KUBECONFIG"))
                .as("KUBECONFIG, which the build sets")
                .isEqualTo("target/kubeconfig");
        String config = """
                ---
                {apiVersion: v1, kind: Config, current-context: test,
                 clusters: [{name: test, cluster: {server: "http://127.0.0.1:%d"}}],
                 contexts: [{name: test, context: {cluster: test, namespace: %s}}]}
                """.formatted(server.getAddress().getPort(), Chart.NAME);
        try {
            Files.writeString(file, config);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Collection<JsonNode> objects() {
        return objects.values();
    }

    /** Returns the method and path of each request that replaced, patched or deleted something. */
    List<String> changes() {
        return changes;
    }

    private Object answer(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        String method = exchange.getRequestMethod();
        if (!method.matches("GET|POST")) {
            changes.add(method + " " + path);
        }
        return switch (method) {
            case "POST", "PUT" -> {
                JsonNode object = body(exchange);
                objects.put(method.equals("PUT") ? path : path + "/" + Chart.nameOf(object), object);
                yield object;
            }
            case "DELETE" -> objects.remove(path);
            default ->
                path.endsWith("/secrets")
                        ? secrets(exchange)
                        : path.contains("/namespaces/") ? objects.get(path) : discover(path);
        };
    }

    private static Object discover(String path) {
        String group = path.replaceFirst("^/apis?/", "");
        return switch (path) {
            case "/version" -> Map.of("major", "1", "minor", "31", "gitVersion", Chart.KUBERNETES);
            case "/api" -> Map.of("kind", "APIVersions", "versions", List.of("v1"));
            case "/apis" ->
                Map.of(
                        "kind",
                        "APIGroupList",
                        "groups",
                        KINDS.keySet().stream()
                                .filter(name -> name.contains("/"))
                                .map(name -> Map.of(
                                        "name",
                                        name.replace("/v1", ""),
                                        "versions",
                                        List.of(Map.of("groupVersion", name, "version", "v1"))))
                                .toList());
            default ->
                !KINDS.containsKey(group)
                        ? null
                        : Map.of(
                                "kind",
                                "APIResourceList",
                                "groupVersion",
                                group,
                                "resources",
                                KINDS.get(group).stream()
                                        .map(kind -> Map.of(
                                                "kind",
                                                kind,
                                                "namespaced",
                                                true,
                                                "name",
                                                (kind.toLowerCase(Locale.ROOT) + "s").replaceFirst("ys$", "ies")))
                                        .toList());
        };
    }

    /** Helm keeps its history in Secrets, and finds them by their labels. */
    private Object secrets(HttpExchange exchange) {
        String selector = UriComponentsBuilder.fromUri(exchange.getRequestURI())
                .build()
                .getQueryParams()
                .getFirst("labelSelector");
        List<JsonNode> found = Chart.ofKind(objects(), "Secret").stream()
                .filter(secret -> Stream.of(UriUtils.decode(selector, UTF_8).split(","))
                        .map(term -> term.split("=", 2))
                        .allMatch(term -> secret.at("/metadata/labels")
                                .path(term[0])
                                .asString("")
                                .equals(term[1])))
                .toList();
        return Map.of("apiVersion", "v1", "kind", "SecretList", "items", found);
    }

    /**
     * Reads a request's object. Helm sends its history as protobuf: four magic bytes, and then an envelope whose second
     * field is the Secret.
     */
    private static JsonNode body(HttpExchange exchange) throws IOException {
        byte[] bytes = exchange.getRequestBody().readAllBytes();
        if (bytes[0] == '{') {
            return JSON.readTree(bytes);
        }
        ByteString secret = fields(ByteString.copyFrom(Arrays.copyOfRange(bytes, 4, bytes.length)), 2)
                .getFirst();
        ByteString metadata = fields(secret, 1).getFirst();
        ObjectNode object = JSON.createObjectNode().put("apiVersion", "v1").put("kind", "Secret");
        ObjectNode labels = object.putObject("metadata")
                .put("name", fields(metadata, 1).getFirst().toStringUtf8())
                .putObject("labels");
        for (ByteString label : fields(metadata, 11)) {
            labels.put(
                    fields(label, 1).getFirst().toStringUtf8(),
                    fields(label, 2).getFirst().toStringUtf8());
        }
        object.putObject("data")
                .put(
                        "release",
                        Base64.getEncoder()
                                .encodeToString(fields(fields(secret, 2).getFirst(), 2)
                                        .getFirst()
                                        .toByteArray()));
        return object;
    }

    private static List<ByteString> fields(ByteString message, int number) throws IOException {
        return UnknownFieldSet.parseFrom(message).getField(number).getLengthDelimitedList();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
