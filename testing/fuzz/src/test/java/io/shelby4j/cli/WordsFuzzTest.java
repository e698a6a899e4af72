package io.shelby4j.cli;

import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.BlobNames;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class WordsFuzzTest {
    private static final Path FOLDER = Path.of("target", "no-such-folder");

    static Stream<byte[]> units() {
        return seeds("60s", "30 d", "256MiB", "2000000tb", "$0.022");
    }

    @MethodSource
    @FuzzTest
    void units(byte[] input) {
        tryParse(IllegalArgumentException.class, () -> Units.bytes("--size", text(input)))
                .ifPresent(bytes -> assertThat(bytes).isNotNegative());
        roundTrip(
                IllegalArgumentException.class, text(input), text -> Units.dollars("--limit", text), Amount::toString);
        tryParse(IllegalArgumentException.class, () -> Units.duration("--for", text(input)))
                .ifPresent(time -> assertThat(time.toMillis()).isNotNegative());
    }

    static Stream<byte[]> blobName() {
        return seeds("a/b.txt", "../a", "a//b", "/a", "a/./b\\c");
    }

    @MethodSource
    @FuzzTest
    void blobName(byte[] input) {
        tryParse(IllegalArgumentException.class, () -> BlobNames.fileIn(FOLDER, new String(input, UTF_8)))
                .ifPresent(file -> assertThat(file)
                        .isEqualTo(file.normalize())
                        .startsWithRaw(FOLDER)
                        .isNotEqualTo(FOLDER));
    }
}
