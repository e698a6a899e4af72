package io.shelby4j.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import io.shelby4j.cli.Shelby4j;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.testkit.TestDatabase;
import io.shelby4j.testkit.TestJvm;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/**
 * Runs a cluster's pods as local processes, with their own arguments, variables and Secrets. Each pod gets a loopback
 * address, a mount becomes a folder, and a Service's name becomes the address of the pod that it selects. The tests'
 * PostgreSQL stands in for that image, with the user and password that its pod would set.
 */
final class LocalPods implements AutoCloseable {
    private static final Pattern SERVICE_URL = Pattern.compile("//([a-z0-9-]+)(?:\\." + Chart.NAME + "\\.svc)?:(\\d+)");

    private final Collection<JsonNode> cluster;
    private final Path folder;
    private final Map<String, Pod> pods = new LinkedHashMap<>();
    private final Map<String, Process> processes = new HashMap<>();
    private final DatabaseSettings database = TestDatabase.create();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private record Pod(String name, String address, Map<String, String> labels, JsonNode spec) {
        JsonNode container() {
            return spec.at("/containers/0");
        }

        int port(String name) {
            return container()
                    .path("ports")
                    .valueStream()
                    .filter(port -> port.path("name").asString().equals(name))
                    .findFirst()
                    .orElseThrow()
                    .path("containerPort")
                    .asInt();
        }
    }

    LocalPods(Collection<JsonNode> cluster, Path folder) {
        this.cluster = cluster;
        this.folder = folder;
        for (JsonNode workload : Chart.ofKind(cluster, "Deployment", "StatefulSet")) {
            for (int index = 0; index < workload.at("/spec/replicas").asInt(); index++) {
                String name = Chart.nameOf(workload) + "-" + index;
                Map<String, String> labels = new HashMap<>(Map.of(
                        "statefulset.kubernetes.io/pod-name",
                        name,
                        "apps.kubernetes.io/pod-index",
                        Integer.toString(index)));
                workload.at("/spec/template/metadata/labels")
                        .forEachEntry((label, value) -> labels.put(label, value.asString()));
                // Addresses derive from the process id, so that they differ from those of a test running in parallel.
                long pid = ProcessHandle.current().pid();
                String address = "127.%d.%d.%d".formatted(1 + pid / 256 % 250, pid % 256, pods.size() + 1);
                pods.put(name, new Pod(name, address, labels, workload.at("/spec/template/spec")));
            }
        }
    }

    /** Starts all pods at once, as Kubernetes would, and returns when every readiness probe passes. */
    void startAll() throws IOException {
        for (Pod pod : pods.values()) {
            if (pod.container().at("/args/0").asString().equals("postgres")) {
                Map<String, String> variables = prepare(pod).environment();
                try (Database server = new Database(database)) {
                    server.sql()
                            .update("CREATE ROLE %s SUPERUSER LOGIN PASSWORD '%s'"
                                    .formatted(
                                            variables.get("POSTGRES_USER"),
                                            Files.readString(Path.of(variables.get("POSTGRES_PASSWORD_FILE")))));
                }
            } else {
                processes.put(pod.name(), prepare(pod).start());
            }
        }
        running().forEach(this::awaitReady);
    }

    Set<String> running() {
        return processes.keySet();
    }

    /** Stops a pod with SIGTERM, and starts it again with the current Secrets. */
    void restart(String name) throws IOException, InterruptedException {
        processes.get(name).destroy();
        await().until(() -> get(name, "monitor", "/ready").body().equals("draining\n"));
        processes.get(name).waitFor();
        processes.put(name, prepare(pods.get(name)).start());
        awaitReady(name);
    }

    /** Runs a Pod object to its end, which must be a success, and returns what it printed. */
    String complete(JsonNode object) throws IOException, InterruptedException {
        Pod pod = new Pod(Chart.nameOf(object), "127.0.0.1", Map.of(), object.path("spec"));
        assertThat(prepare(pod).start().waitFor()).as(() -> log(pod.name())).isZero();
        return log(pod.name());
    }

    URI resolve(String serviceUrl) {
        return URI.create(route(serviceUrl));
    }

    HttpResponse<String> get(String name, String port, String path) {
        Pod pod = pods.get(name);
        URI url = URI.create("http://" + pod.address() + ":" + pod.port(port) + path);
        return http.sendAsync(HttpRequest.newBuilder(url).build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    String log(String name) {
        return contentOf(folder.resolve(name + ".log").toFile(), UTF_8);
    }

    String secret(String name, String key) {
        JsonNode secret = named("Secret", name);
        return new String(
                Base64.getDecoder().decode(secret.path("data").required(key).asString()), UTF_8);
    }

    private void awaitReady(String name) {
        JsonNode probe = pods.get(name).container().at("/readinessProbe/httpGet");
        await(name)
                .atMost(Duration.ofMinutes(5))
                .pollInterval(Duration.ofMillis(500))
                .failFast(() -> assertThat(processes.get(name).isAlive())
                        .as(() -> log(name))
                        .isTrue())
                .ignoreExceptions()
                .until(() -> get(
                                        name,
                                        probe.path("port").asString(),
                                        probe.path("path").asString())
                                .statusCode()
                        == 200);
    }

    private ProcessBuilder prepare(Pod pod) throws IOException {
        Path root = folder.resolve(pod.name());
        List<String> mounts = new ArrayList<>();
        for (JsonNode mount : pod.container().path("volumeMounts")) {
            String path = mount.path("mountPath").asString();
            mounts.add(path);
            project(pod, mount.path("name"), Files.createDirectories(root.resolve(path.substring(1))));
        }
        ProcessBuilder builder = new ProcessBuilder()
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve(pod.name() + ".log").toFile()));
        Map<String, String> variables = builder.environment();
        variables.clear();
        Pattern mounted = Pattern.compile("(?<=^|,)(?=(" + String.join("|", mounts) + ")(/|$))");
        for (JsonNode variable : pod.container().path("env")) {
            String value = route(expand(valueOf(variable, pod), variables)).replace("0.0.0.0", pod.address());
            variables.put(
                    variable.path("name").asString(),
                    mounted.matcher(value).replaceAll(Matcher.quoteReplacement(root.toString())));
        }
        List<String> options = new ArrayList<>(List.of("-XX:+UseSerialGC", "--sun-misc-unsafe-memory-access=allow"));
        options.addAll(List.of(
                variables.getOrDefault("SHELBY_JAVA_OPTS", "-Xshare:auto").split(" ")));
        List<String> arguments = new ArrayList<>(List.of(Shelby4j.class.getName()));
        pod.container().path("args").forEach(argument -> arguments.add(route(expand(argument.asString(), variables))));
        return builder.command(TestJvm.command(options, arguments));
    }

    private void project(Pod pod, JsonNode volumeName, Path target) throws IOException {
        for (JsonNode volume : pod.spec().path("volumes")) {
            if (volume.path("name").equals(volumeName)) {
                for (JsonNode secret : volume.findValues("secret")) {
                    for (JsonNode item : secret.path("items")) {
                        Files.writeString(
                                target.resolve(item.path("path").asString()),
                                secret(
                                        secret.path("name").asString(),
                                        item.path("key").asString()));
                    }
                }
            }
        }
    }

    private String valueOf(JsonNode variable, Pod pod) {
        JsonNode secret = variable.at("/valueFrom/secretKeyRef");
        if (secret.isObject()) {
            return secret(secret.path("name").asString(), secret.path("key").asString());
        }
        String field = variable.at("/valueFrom/fieldRef/fieldPath").asString("");
        return switch (field) {
            case "" -> variable.required("value").asString();
            case "metadata.name" -> pod.name();
            case "metadata.namespace" -> Chart.NAME;
            default -> pod.labels().get(field.replaceFirst("^metadata\\.labels\\['(.*)']$", "$1"));
        };
    }

    private static String expand(String text, Map<String, String> variables) {
        return Pattern.compile("\\$\\((\\w+)\\)").matcher(text).replaceAll(use -> variables.get(use.group(1)));
    }

    /**
     * Replaces Service names with pod addresses. It fails on a name or port that no Service offers, so that no name is
     * ever looked up in DNS.
     */
    private String route(String text) {
        String routed = SERVICE_URL.matcher(text).replaceAll(url -> {
            JsonNode service = named("Service", url.group(1)).path("spec");
            JsonNode port = service.path("ports")
                    .valueStream()
                    .filter(each -> each.path("port").asString().equals(url.group(2)))
                    .findFirst()
                    .orElseThrow();
            Pod target = pods.values().stream()
                    .filter(pod -> service.path("selector")
                            .propertyStream()
                            .allMatch(label -> label.getValue()
                                    .asString()
                                    .equals(pod.labels().get(label.getKey()))))
                    .findFirst()
                    .orElseThrow();
            return "//" + target.address() + ":"
                    + target.port(port.path("targetPort").asString());
        });
        assertThat(routed).doesNotContainPattern("://(?!127\\.)");
        return routed.startsWith("postgresql://") ? database.url() : routed;
    }

    private JsonNode named(String kind, String name) {
        return Chart.ofKind(cluster, kind).stream()
                .filter(object -> Chart.nameOf(object).equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no " + kind + " named " + name));
    }

    @Override
    public void close() {
        processes.values().forEach(process -> process.destroyForcibly().onExit().join());
        http.close();
    }
}
