package io.shelby4j.e2e.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.cli.Shelby4j;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class AdminCommandTest {
    private final TestNetwork network = TestNetwork.shared();
    private String url = network.env("SHELBY_ADMIN_URL");
    private Path tokenFile;

    @BeforeEach
    void saveTheTokenAsNotepadWould(@TempDir Path folder) throws IOException {
        tokenFile = Files.writeString(folder.resolve("token"), "\uFEFF" + network.env("SHELBY_ADMIN_TOKEN") + "\r\n");
    }

    @Test
    void aUserGoesThroughTheirWholeLife() {
        run("users create commander --name Commander --max-size 2GiB --max-buckets 3");
        assertThat(json("users set commander --max-buckets none --max-objects 7")
                        .get("quota")
                        .toString())
                .isEqualTo("{\"max_bytes\":2147483648,\"max_objects\":7,\"max_buckets\":null}");
        String key = json("keys create commander").get("access_key_id").asString();
        assertThat(run("users show commander")).contains("Commander", "2.0 GiB", key);
        assertThat(run("users list")).containsPattern("commander +Commander");
        run("buckets create commanded --owner commander");
        assertThat(run("buckets list --owner commander").lines()).hasSize(2);

        assertThatThrownBy(() -> run("users delete commander")).hasMessageContaining("still has buckets");
        run("buckets delete commanded");
        run("keys delete commander " + key);
        run("users delete commander");
        assertThat(json("changes --limit 2").findValuesAsString("action"))
                .containsExactly("Delete user", "Delete access key");
    }

    @Test
    void anObjectIsFollowedToItsChunks() {
        String bucket = network.newBucket();
        String key = "a&b\u001b[2J";
        network.s3().putObject(request -> request.bucket(bucket).key(key), RequestBody.fromBytes(Data.noise(Data.MIB)));
        network.awaitCatalog();
        String object = bucket + " " + key;

        assertThat(run("objects list " + bucket)).contains("1.0 MiB", "a&b?[2J");
        JsonNode blob = json("objects show " + object).at("/blobs/0");
        assertThat(run("objects show " + object)).contains("[" + blob + "]");
        assertThat(json("blobs list --limit 1").findValues("id")).containsExactly(blob);
        assertThat(run("blobs show " + blob).lines())
                .filteredOn(line -> line.contains("zone-"))
                .hasSize(16);
        assertThat(run("objects share " + object + " --for 2h")).contains("X-Amz-Expires=7200");
        run("objects delete " + object);
        assertThat(json("objects list " + bucket)).isEmpty();
    }

    @Test
    void everyViewPrintsATable() {
        assertThat(run("status")).containsPattern("balance +\\$\\d").containsPattern("blobs to repair +\\d");
        assertThat(run("providers").lines()).hasSize(21);
        assertThat(run("placement")).contains("zone-0=");
        assertThat(run("repair")).containsPattern("unreachable providers +0");
        assertThat(run("audits --epoch 999999")).startsWith("no scores");
        assertThat(run("channels")).contains("outgoing");
        assertThat(run("run-worker reseal")).startsWith("reseal ran for");
        assertThat(run("workers")).containsPattern("reseal +[1-9]");
        assertThat(run("api-keys create commanded --limit 1.5")).startsWith("shelby_");
        assertThat(run("api-keys limit commanded 2")).contains("$2.00");
        run("api-keys revoke commanded");
        assertThat(run("api-keys list")).containsPattern("commanded .* yes");
        assertThat(run("changes")).contains("Revoke API key");
    }

    @Test
    void aRefusalSaysWhatIsWrong() throws IOException {
        run("tokens create short-lived");
        run("tokens revoke short-lived");
        Files.writeString(tokenFile, run("tokens create onlooker --read-only"));

        assertThat(run("tokens list")).containsPattern("short-lived .* yes");
        assertThatThrownBy(() -> run("users create intruder")).hasMessage("the token 'onlooker' is read-only");
        url = network.env("AWS_ENDPOINT_URL");
        assertThatThrownBy(() -> run("status")).hasMessageContaining("check the port");
    }

    private JsonNode json(String command) {
        return JsonMapper.shared().readTree(run(command + " --json"));
    }

    private String run(String command) {
        StringWriter out = new StringWriter();
        int status = Shelby4j.commandLine()
                .setOut(new PrintWriter(out))
                .setExecutionExceptionHandler((error, _, _) -> {
                    throw new AssertionError(error.getMessage(), error);
                })
                .execute(Stream.concat(
                                Stream.of(("admin " + command).split(" ")),
                                Stream.of("--admin-url", url, "--token-file", tokenFile.toString()))
                        .toArray(String[]::new));
        assertThat(status).as(command).isZero();
        return out.toString();
    }
}
