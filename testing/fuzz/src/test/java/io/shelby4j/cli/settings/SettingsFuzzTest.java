package io.shelby4j.cli.settings;

import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.fuzz.Inputs;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;
import org.yaml.snakeyaml.error.YAMLException;

class SettingsFuzzTest {
    private static final KnownSettings KNOWN = Service.knownSettings();

    /** One setting of each type, except InetAddress, whose values would be looked up in DNS. */
    private static final Collection<Setting> KINDS = KNOWN.all().stream()
            .filter(setting -> setting.type() != InetAddress.class)
            .collect(Collectors.toMap(Setting::type, setting -> setting, (first, _) -> first))
            .values();

    static Stream<byte[]> file() {
        String doubling = IntStream.range(0, 24)
                .mapToObj(n -> "a%d: &a%1$d [*a%d, *a%2$d]\n".formatted(n + 1, n))
                .collect(Collectors.joining("", "a0: &a0 [x]\n", ""));
        return seeds(
                "shelby:\n  chain.contract: 0X10\n  gateway: {domains: [a, 'b'], cache: ~}\n---\nserver.port: 1\n",
                "a.b = c\\u00e9\\\n d\n# e",
                doubling,
                "&a {'': *a}");
    }

    @MethodSource
    @FuzzTest
    void file(byte[] input) throws IOException {
        for (Path file : List.of(Inputs.file("a.yaml", input), Inputs.file("a.properties", input))) {
            try {
                assertThat(ConfigFile.read(file).values())
                        .hasSizeLessThanOrEqualTo(10_000)
                        .allMatch(value -> value.equals(value.strip()));
            } catch (IllegalArgumentException refusal) {
                assertThat(refusal).hasMessageStartingWith("cannot read the settings in " + file);
                assertThat(refusal.getCause()).isInstanceOfAny(IllegalArgumentException.class, YAMLException.class);
            }
        }
    }

    static Stream<byte[]> value() {
        return seeds(
                "30 s",
                "512MiB",
                "0.25",
                "true",
                "https://host:8080/v1",
                "0x1f",
                "SHELBY_STORAGE_PROVIDERS_2_KEY_FILE");
    }

    @MethodSource
    @FuzzTest
    void value(byte[] input) {
        KINDS.forEach(setting -> roundTrip(IllegalArgumentException.class, text(input), setting::check, tidy -> tidy));
        KNOWN.find(text(input))
                .ifPresent(setting -> assertThat(KNOWN.nearest(text(input))).contains(setting));
    }
}
