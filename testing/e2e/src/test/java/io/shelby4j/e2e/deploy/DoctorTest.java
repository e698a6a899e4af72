package io.shelby4j.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.doctor.Finding;
import io.shelby4j.cli.doctor.Findings;
import io.shelby4j.cli.doctor.NetworkChecks;
import io.shelby4j.cli.doctor.ServiceChecks;
import io.shelby4j.cli.settings.Settings;
import io.shelby4j.e2e.TestNetwork;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorTest {
    private final TestNetwork network = TestNetwork.shared();

    @Test
    void aServiceThatRunsHasNoProblem() {
        assertThat(problemsOfStorage(Map.of())).isEmpty();
    }

    @Test
    void eachWrongSettingIsFoundAndHasItsRemedy(@TempDir Path folder) throws IOException {
        Path unfunded = folder.resolve("new.key");
        String account = KeyFile.readOrCreate(unfunded).address().toString();

        assertThat(problemsOfStorage(Map.of(
                        "shelby.database.password",
                        "mistyped",
                        "shelby.payments.token",
                        "mistyped",
                        "shelby.storage.providers[0].key-file",
                        unfunded.toString(),
                        "shelby.storage.providers[1].volume",
                        Files.createFile(folder.resolve("a-file")).toString())))
                .satisfiesExactly(
                        database ->
                                assertThat(database).contains("password authentication failed", "shelby.database.url"),
                        gas -> assertThat(gas).contains("has no gas", "shelby4j account fund " + account),
                        token -> assertThat(token).contains("refuses the token", "shelby.channels.token"),
                        disk -> assertThat(disk).contains("a-file cannot be written"));
        assertThat(problemsOfStorage(Map.of("shelby.chain.chain-id", "2")))
                .singleElement()
                .asString()
                .contains("chain id");
        assertThat(problemsOfStorage(Map.of("shelby.chain.contract", "0xbad")))
                .singleElement()
                .asString()
                .contains("network init");
    }

    @Test
    void aWrongEndpointOrTokenIsFound() {
        Findings findings = new Findings();
        NetworkChecks checks = new NetworkChecks(findings);

        checks.s3(URI.create(network.env("SHELBY_RPC_URL")));
        checks.nativeApi(URI.create("http://127.0.0.1:" + Ports.free(1)));
        checks.admin(URI.create(network.env("SHELBY_ADMIN_URL")), "mistyped");

        assertThat(findings.problems())
                .map(Finding::text)
                .satisfiesExactly(
                        s3 -> assertThat(s3).contains("not as S3 should"),
                        rpc -> assertThat(rpc).contains("does not answer"),
                        admin -> assertThat(admin).contains("the token is refused"));
    }

    private List<String> problemsOfStorage(Map<String, String> changes) {
        Map<String, String> values = new HashMap<>();
        network.node("storage-service-0").settings().forEach((name, value) -> values.put(name, value.toString()));
        values.putAll(changes);
        Findings findings = new Findings();
        new ServiceChecks(Service.STORAGE_SERVICE, new Settings(Service.knownSettings()).add("the test", values))
                .everything(findings);
        return findings.problems().stream()
                .map(problem -> problem.text() + " " + problem.advice())
                .toList();
    }
}
