package io.shelby4j.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PinReleaseTest {
    @ParameterizedTest
    @ValueSource(strings = {"1.2.3-full.zip", "1.2.3/java-api.txt"})
    void aPinnedReleaseIsNotReplaced(String existing, @TempDir Path stored, @TempDir Path scratch) throws IOException {
        Path file = stored.resolve(existing);
        Files.createDirectories(file.getParent());
        Files.writeString(file, "as released");

        assertThatExceptionOfType(FileAlreadyExistsException.class)
                .isThrownBy(() -> PinRelease.pin(stored.resolve("1.2.3"), scratch))
                .withMessageContaining("never replaced");

        assertThat(file).hasContent("as released");
        assertThat(scratch).isEmptyDirectory();
    }
}
