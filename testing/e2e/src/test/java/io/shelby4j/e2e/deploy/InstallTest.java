package io.shelby4j.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.UpgradeCommand;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A release from install to uninstall: real Helm, a stand-in API server, and the pods as local processes. */
class InstallTest {
    private static final String GATEWAY = "shelby4j-gateway-0";
    private static final String BUCKET = "private-bucket";
    private static final String KEY = "private-key-name";

    @AutoClose
    private final ApiServer cluster = new ApiServer();

    @TempDir
    private Path temp;

    InstallTest() throws IOException {}

    @Test
    void aReleaseStoresAnObjectAndKeepsItsKeysThroughUpgradeAndUninstall() throws Exception {
        Path values = Files.writeString(temp.resolve("values.yaml"), """
                logLevel: debug
                allowedNetworks: [127.0.0.0/8]
                postgresql: {user: chart}
                gateway: {replicas: 1, settings: {server.drain-delay: 1s}}
                providers: {replicas: 2, volumesPerPod: 8}
                """);
        new Helm(Chart.FOLDER)
                .install()
                .withName(Chart.NAME)
                .withNamespace(Chart.NAME)
                .withValuesFile(values)
                .call();
        List<JsonNode> firstKeys = keys();
        assertThat(firstKeys).hasSize(3);
        byte[] bytes = Data.noise(Data.MIB);

        try (LocalPods pods = new LocalPods(cluster.objects(), temp);
                S3Client s3 = client(pods)) {
            pods.startAll();
            for (JsonNode test : Chart.ofKind(
                    Chart.parseStrictly(
                            Chart.template(cluster).withValuesFile(values).call()),
                    "Pod")) {
                assertThat(pods.complete(test)).contains("ok       provider");
            }
            s3.createBucket(request -> request.bucket(BUCKET));
            String writeId = s3.putObject(request -> request.bucket(BUCKET).key(KEY), RequestBody.fromBytes(bytes))
                    .responseMetadata()
                    .requestId();
            requireEveryWatchedMetric(pods);

            upgrade(values).set("providers.replicas", 3).call();
            assertThat(keys()).hasSize(4).containsAll(firstKeys);
            pods.restart(GATEWAY);

            var read = s3.getObjectAsBytes(request -> request.bucket(BUCKET).key(KEY));
            Data.assertSame(read.asByteArray(), bytes);
            for (String id : List.of(writeId, read.response().responseMetadata().requestId())) {
                assertThat(requestIds(pods, GATEWAY)).contains(id);
                assertThat(requestIds(pods, "shelby4j-storage-main-1")).contains(id);
            }
        }

        List<JsonNode> allKeys = keys();
        upgrade(values).call();
        assertThat(Chart.ofKind(cluster.objects(), "StatefulSet"))
                .hasSize(3)
                .allSatisfy(set -> assertThat(set.at("/spec/persistentVolumeClaimRetentionPolicy"))
                        .map(JsonNode::asString)
                        .containsExactly("Retain", "Retain"));
        Helm.uninstall(Chart.NAME).withNamespace(Chart.NAME).call();
        assertThat(cluster.objects()).containsExactlyInAnyOrderElementsOf(allKeys);
        assertThat(cluster.changes()).isNotEmpty().noneMatch(change -> change.contains("-keys"));
    }

    @Test
    void anUpgradeNeverReplacesKeysThatAreGone() throws IOException {
        Path values = Files.writeString(temp.resolve("values.yaml"), "{}");
        upgrade(values).install().call();
        cluster.objects().removeAll(keys());

        assertThatThrownBy(() -> upgrade(values).call()).hasMessageContaining("shelby4j-keys is gone");
    }

    private UpgradeCommand upgrade(Path values) {
        return new Helm(Chart.FOLDER)
                .upgrade()
                .withName(Chart.NAME)
                .withNamespace(Chart.NAME)
                .withValuesFile(values);
    }

    private List<JsonNode> keys() {
        return Chart.ofKind(cluster.objects(), "Secret").stream()
                .filter(secret -> Chart.nameOf(secret).startsWith("shelby4j-keys"))
                .toList();
    }

    private static S3Client client(LocalPods pods) {
        return S3Client.builder()
                .endpointOverride(pods.resolve("http://shelby4j-gateway:9000"))
                .region(Region.US_EAST_1)
                .credentialsProvider(TestNetwork.provider(new Credentials(
                        pods.secret("shelby4j-keys", "root-access-key"),
                        pods.secret("shelby4j-keys", "root-secret-key"))))
                .build();
    }

    private static List<String> requestIds(LocalPods pods, String pod) {
        return pods.log(pod)
                .lines()
                .filter(line -> line.startsWith("{"))
                .map(line ->
                        JsonMapper.shared().readTree(line).path("request_id").asString(""))
                .toList();
    }

    private static void requireEveryWatchedMetric(LocalPods pods) throws IOException {
        String scraped = pods.running().stream()
                .map(pod -> pods.get(pod, "monitor", "/metrics").body())
                .collect(Collectors.joining());
        Path files = Chart.FOLDER.resolve("files");
        Stream<String> queries = Stream.of(
                        Chart.YAML.readTree(files.resolve("alerts.yaml")),
                        JsonMapper.shared().readTree(files.resolve("dashboard.json")))
                .flatMap(file -> file.findValuesAsString("expr").stream());
        String manual = Files.readString(Path.of("../../docs/reference/monitoring.md"));
        List<String> named = Stream.concat(
                        // A word with an underscore that is neither a function nor one of Grafana's variables.
                        queries.flatMap(query -> words("(?<![$\\w])[a-z]+_\\w++(?!\\()", query)),
                        words("shelby_\\w+", manual))
                .distinct()
                .toList();

        assertThat(named).hasSizeGreaterThan(20);
        assertThat(words("(?m)^\\w+", scraped).distinct()).containsAll(named);
        assertThat(scraped).doesNotContain(BUCKET, KEY, pods.secret("shelby4j-keys", "root-access-key"));
    }

    private static Stream<String> words(String regex, String text) {
        return Pattern.compile(regex).matcher(text).results().map(MatchResult::group);
    }
}
