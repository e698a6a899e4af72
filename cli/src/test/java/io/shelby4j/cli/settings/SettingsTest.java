package io.shelby4j.cli.settings;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.cli.dev.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final KnownSettings KNOWN = Service.knownSettings();

    private final Settings settings = new Settings(KNOWN);

    @TempDir
    private Path folder;

    @Test
    void theManualListsEverySettingWithItsDefaultAndNoOther() throws IOException {
        Map<String, String> documented = new TreeMap<>();
        Pattern row = Pattern.compile("\\| `((?:shelby|server)\\.[^`]+)` \\| *(?:`([^`]*)` )?.*");
        for (String line : Files.readAllLines(Path.of("../docs/reference/settings.md"))) {
            Matcher cells = row.matcher(line);
            if (cells.matches()) {
                documented.put(cells.group(1), cells.group(2));
            }
        }
        Map<String, String> declared = new TreeMap<>();
        KNOWN.all().forEach(setting -> declared.put(setting.name(), setting.defaultValue()));

        assertThat(documented).containsExactlyInAnyOrderEntriesOf(declared);
    }

    @Test
    void noSecretHasADefault() {
        assertThat(KNOWN.all())
                .filteredOn(setting -> setting.name().matches(".*(password|token|key)"))
                .hasSizeGreaterThan(5)
                .allMatch(setting -> setting.defaultValue() == null);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            shelby.gateway.regoin             | x          | did you mean shelby.gateway.region?
            shelby.gateway.admin-tokn-file    | x          | did you mean shelby.gateway.admin-token?
            spring.main.lazy-initialization   | true       | there is no such setting
            shelby.gateway.s3-port            | 90000      | is not a port
            shelby.gateway.behind-proxy       | maybe      | true or false
            server.drain                      | 30         | a time with its unit
            shelby.gateway.cache              | lots       | a size such as
            shelby.chain.node-url             | node:8080  | a URL such as
            shelby.chain.contract             | 0xZZ       | an account's address
            shelby.gateway.region[0]          | x          | one value, not a list
            shelby.storage.providers.volume   | x          | shelby.storage.providers[0].volume
            shelby.database.password-file     | nowhere    | cannot read nowhere
            """)
    void aBadSettingIsNamed(String name, String value, String reason) {
        assertThatThrownBy(() -> settings.add("--set", Map.of(name, value)))
                .hasMessageStartingWith("bad setting " + name + " in --set: ")
                .hasMessageContaining(reason);
    }

    @Test
    void theEnvironmentGivesSettingsAndKeepsItsOtherVariables() {
        settings.addEnvironment(Map.of(
                "SHELBY_GATEWAY_S3_PORT",
                "9100",
                "SHELBY_STORAGE_PROVIDERS_2_KEY_FILE",
                "k",
                "SHELBY_ADMIN_TOKEN",
                "a client's",
                "SHELBY_ADMIN_URL",
                "http://a",
                "SHELBY_KEY_FILE",
                "k",
                "SHELBY_CONTRACT",
                "0x1",
                "SHELBY_LOG",
                "debug",
                "SERVER_SOFTWARE",
                "another program's"));

        assertThat(settings.values())
                .containsOnly(
                        entry("shelby.gateway.s3-port", "9100"), entry("shelby.storage.providers[2].key-file", "k"));
        for (String slip : new String[] {"SHELBY_DATABSE_URL", "SHELBY_GATEWAY_COLOUR", "SERVER_PROT"}) {
            assertThatThrownBy(() -> settings.addEnvironment(Map.of(slip, "1"))).hasMessageContaining(slip);
        }
    }

    @Test
    void filesAreReadAsWindowsSavesThemAndValuesStayAsTyped() throws IOException {
        Path token = Files.writeString(folder.resolve("token"), "\uFEFFsixteen letters é \r\n\r\n", UTF_16LE);
        Path yaml = Files.writeString(
                folder.resolve("a.yaml"), "\uFEFF" + """
                shelby:
                  chain.contract: 0X10
                  database: {password: 0123}
                  gateway:
                    adminTokenFile: %s
                    cache: 64 MiB
                    domains: [a, b]
                """.formatted(token).replace("\n", "\r\n"), UTF_16LE);
        Path properties =
                Files.writeString(folder.resolve("b.properties"), "\uFEFFshelby.gateway.domains = é.example \r\n");

        assertThat(settings.addFile(yaml).addFile(properties).values())
                .containsOnly(
                        entry("shelby.chain.contract", "0X10"),
                        entry("shelby.database.password", "0123"),
                        entry("shelby.gateway.admin-token", "sixteen letters é"),
                        entry("shelby.gateway.cache", "64MB"),
                        entry("shelby.gateway.domains", "é.example"));
    }

    @Test
    void anAmbiguousOrBrokenFileIsRefusedWithoutBeingQuoted() throws IOException {
        Map.of(
                        "shelby.database.password: 'hunter2\n", "is not YAML",
                        "shelby.database.password=hunter2\n", "must end in .properties",
                        "shelby.database.password: hunter2\nshelby.database: {password: b}", "a second time")
                .forEach((text, reason) -> assertThatThrownBy(
                                () -> settings.addFile(Files.writeString(folder.resolve("a.yaml"), text)))
                        .hasMessageContaining(reason)
                        .hasMessageNotContaining("hunter2"));
        String file = Files.writeString(folder.resolve("secret"), "a").toString();
        assertThatThrownBy(() -> settings.add(
                        "--set", Map.of("shelby.database.password", "b", "shelby.database.password-file", file)))
                .hasMessageContaining("given twice");
    }
}
