package io.shelby4j.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Tests what the chart renders, and that the plain manifests and the Compose file are valid. */
class ChartTest {
    @AutoClose
    private final ApiServer cluster = new ApiServer();

    @TempDir
    private Path temp;

    ChartTest() throws IOException {}

    @ParameterizedTest
    @ValueSource(strings = {"private-network", "provider", "gateway"})
    void anExampleLintsAndRendersConfinedPodsWithValidSettings(String example) throws IOException {
        Path values = Chart.FOLDER.resolve("examples/" + example + ".yaml");
        LintResult lint = new Helm(copyWithDefaults(values)).lint().strict().call();
        assertThat(lint.isFailed()).as("%s", lint.getMessages()).isFalse();

        List<JsonNode> objects = Chart.parseStrictly(
                Chart.template(cluster).withValuesFile(values).call());

        List<JsonNode> workloads = Chart.ofKind(objects, "Deployment", "StatefulSet");
        assertThat(workloads).hasSizeGreaterThan(2);
        for (JsonNode workload : workloads) {
            JsonNode pod = workload.at("/spec/template/spec");
            JsonNode container = pod.at("/containers/0");
            assertThat(pod.at("/securityContext/runAsNonRoot").asBoolean()).isTrue();
            assertThat(container.at("/securityContext/readOnlyRootFilesystem").asBoolean())
                    .isTrue();
            assertThat(container.propertyNames()).contains("readinessProbe", "resources");
            if (container.at("/args/0").asString().equals("run")) {
                requireValidSettings(container);
            }
        }
    }

    @Test
    void poolsOverrideTheDefaultsAndEveryPodCanBePlaced() throws IOException {
        Path values = Files.writeString(temp.resolve("values.yaml"), """
                image: {pullSecrets: [{name: registry}]}
                settings: {shelby.gateway.chunk-price: 20000000}
                postgresql: {nodeSelector: {disk: fast}, podAnnotations: {a: b}}
                providers:
                  pools:
                    - {name: a, failureDomain: zone-a, nodeSelector: {zone: a}, storage: {size: 2Ti}}
                    - {name: b, replicas: 1, volumesPerPod: 2}
                """);

        String manifests = Chart.template(cluster).withValuesFile(values).call();

        assertThat(Chart.ofKind(Chart.parseStrictly(manifests), "StatefulSet"))
                .map(set -> Chart.nameOf(set) + " " + set.at("/spec/replicas") + " "
                        + set.at("/spec/volumeClaimTemplates").size() + " "
                        + set.at("/spec/template/spec/nodeSelector"))
                .contains(
                        "shelby4j-storage-a 5 4 {\"zone\":\"a\"}",
                        "shelby4j-storage-b 1 2 ",
                        "shelby4j-postgresql 1 1 {\"disk\":\"fast\"}");
        assertThat(manifests).contains("chunk-price=20000000", "\"1992294MiB\"", "\"97280MiB\"");
    }

    @ParameterizedTest
    @CsvSource({
        "gateway.replicaz, 3, replicaz",
        "providers.storage.size, big, size",
        "providers.replicas, 3, needs 16 providers",
        "localnet.enabled, false, set chain.nodeUrl",
        "postgresql.bundled, false, set postgresql.url",
        "gateway.ingress.enabled, true, one of its hosts"
    })
    void aBadValueIsNamed(String name, String value, String reason) {
        assertThatThrownBy(() -> Chart.template(cluster).set(name, value).call())
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"kind: Pod\nspec: {contianers: []}", "kind: Pod\nspec: {hostname: 1}", "kind: Pot"})
    void theStrictParserRefusesWhatAClusterWould(String object) {
        Chart.parseStrictly("apiVersion: v1\nkind: Pod\nspec: {hostname: a}");
        assertThatThrownBy(() -> Chart.parseStrictly("apiVersion: v1\n" + object))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void thePlainManifestsAreTheChartsOwn() throws IOException {
        Map<String, String> wanted = new TreeMap<>();
        String rendered =
                Chart.template(cluster).set("secrets.existing", "shelby4j-keys").call();
        Chart.parseStrictly(rendered);
        for (String document : rendered.split("(?m)^---\n# Source: shelby4j/templates/", -1)) {
            if (!document.isBlank() && !document.startsWith("tests/")) {
                String[] nameAndText = document.split("\n", 2);
                wanted.merge(nameAndText[0], "---\n" + nameAndText[1].strip() + "\n", String::concat);
            }
        }
        String resources =
                wanted.keySet().stream().map(name -> "  - " + name + "\n").collect(Collectors.joining());
        wanted.put("kustomization.yaml", """
                apiVersion: kustomize.config.k8s.io/v1beta1
                kind: Kustomization
                namespace: shelby4j
                resources:
                """ + resources);
        wanted.replaceAll((_, text) -> "# Generated from the Helm chart by scripts/manifests.\n" + text);

        Path folder = Path.of("../../k8s");
        if (Boolean.getBoolean("manifests.write")) {
            FileSystemUtils.deleteRecursively(folder);
            Files.createDirectories(folder);
            for (var file : wanted.entrySet()) {
                Files.writeString(folder.resolve(file.getKey()), file.getValue());
            }
        }
        assertThat(folder.toFile().list())
                .as("run scripts/manifests")
                .containsExactlyInAnyOrderElementsOf(wanted.keySet());
        wanted.forEach((name, text) ->
                assertThat(folder.resolve(name)).as("run scripts/manifests").hasContent(text));
    }

    @Test
    void theComposeFileRunsEveryServiceWithValidSettings() throws IOException {
        Path secret = Files.writeString(temp.resolve("secret"), "sixteen-or-more-letters");
        String text = Files.readString(Path.of("../../docker/settings.yaml"))
                .replaceAll("((?:password|token|access-key|secret-key)-file): \\S+", "$1: " + secret);
        Settings settings =
                new Settings(Service.knownSettings()).addFile(Files.writeString(temp.resolve("settings.yaml"), text));

        assertThat(Chart.YAML
                        .readTree(Path.of("../../compose.yaml"))
                        .path("services")
                        .findValues("command"))
                .filteredOn(command -> command.asString("").startsWith("run "))
                .map(command -> Service.named(command.asString().split(" ", -1)[1]))
                .containsExactlyInAnyOrder(Service.values());
        Stream.of(Service.values())
                .flatMap(Service::sections)
                .forEach(section -> settings.bind(section.prefix(), section.type()));
    }

    /** Validates a container's settings, with placeholders for the values that only a cluster supplies. */
    private void requireValidSettings(JsonNode container) throws IOException {
        Path secret = Files.writeString(temp.resolve("secret"), "sixteen-or-more-letters");
        Map<String, String> environment = new HashMap<>();
        for (JsonNode variable : container.path("env")) {
            String name = variable.path("name").asString();
            String value = variable.path("value").asString("").replaceAll("\\$\\(POD_\\w+\\)", "x0");
            environment.put(name, value.matches("/secrets/[a-z-]+") ? secret.toString() : value);
        }
        Settings settings = new Settings(Service.knownSettings()).addEnvironment(environment);
        for (JsonNode argument : container.path("args")) {
            String[] parts = argument.asString().split("=", 3);
            if (parts[0].equals("--set")) {
                settings.add("--set", Map.of(parts[1], parts[2]));
            }
        }
        Service.named(container.at("/args/1").asString())
                .sections()
                .forEach(section -> settings.bind(section.prefix(), section.type()));
    }

    /**
     * Copies the chart with these values as its defaults, because the lint of Helm's Java binding takes no values file.
     */
    private Path copyWithDefaults(Path values) throws IOException {
        Path copy = temp.resolve(Chart.NAME);
        FileSystemUtils.copyRecursively(Chart.FOLDER, copy);
        JsonNode defaults = Chart.YAML.readTree(copy.resolve("values.yaml"));
        Files.writeString(
                copy.resolve("values.yaml"),
                overlay(defaults, Chart.YAML.readTree(values)).toString());
        return copy;
    }

    private static JsonNode overlay(JsonNode under, JsonNode over) {
        if (under instanceof ObjectNode object && over.isObject()) {
            over.forEachEntry((name, value) -> object.set(name, overlay(object.path(name), value)));
            return object;
        }
        return over;
    }
}
