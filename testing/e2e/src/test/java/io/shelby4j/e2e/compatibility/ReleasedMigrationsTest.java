package io.shelby4j.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReleasedMigrationsTest {
    @ParameterizedTest
    @MethodSource("io.shelby4j.e2e.compatibility.Releases#folders")
    void noReleasedMigrationHasChanged(Path release) throws IOException {
        List<String> released = Files.readAllLines(release.resolve(Migrations.FILE));

        assertThat(released).isNotEmpty();
        assertThat(Migrations.changedSince(released))
                .as("released migrations that were edited or removed; add a new migration instead")
                .isEmpty();
    }

    @Test
    void anEditAndARemovalAreReportedButAnAdditionIsNot() throws IOException {
        String unchanged = Migrations.checksums().getFirst();
        String edited = "0".repeat(64) + "  db/gateway/V1__namespace.sql";
        String removed = unchanged.substring(0, 64) + "  db/gateway/V0__removed.sql";

        assertThat(Migrations.changedSince(List.of(unchanged, edited, removed)))
                .containsExactly("db/gateway/V1__namespace.sql", "db/gateway/V0__removed.sql");
    }
}
