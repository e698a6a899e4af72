package io.shelby4j.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Pins this build as a release: stores a full network, and records the migrations, the Java API and the OpenAPI documents.
 * Its name does not end in "Test", so it runs only when it is asked for:
 *
 * <pre>scripts/test -Dtest=PinRelease -Dsurefire.failIfNoSpecifiedTests=false -Drelease=0.2.0</pre>
 */
class PinRelease {
    @Test
    void pinTheNamedRelease(@TempDir Path scratch) throws Exception {
        String version = System.getProperty("release", "");
        assertThat(version).as("-Drelease").matches("\\d+\\.\\d+\\.\\d+");
        pin(Releases.STORED.resolve(version), scratch);
    }

    static void pin(Path release, Path scratch) throws IOException, SQLException {
        for (Path output : List.of(release, Releases.fullNetwork(release))) {
            if (Files.exists(output)) {
                throw new FileAlreadyExistsException(output.toString(), null, "a pinned release is never replaced");
            }
        }
        try (StoredFolder network = StoredFolder.create(scratch)) {
            FullContents.store(network);
            network.saveAs(Releases.fullNetwork(release));
        }
        Files.createDirectory(release);
        Files.write(release.resolve(Migrations.FILE), Migrations.checksums());
        Files.write(release.resolve(JavaApi.FILE), JavaApi.describe());
        for (OpenApiDocument document : OpenApiDocument.values()) {
            Files.writeString(document.fileIn(release), document.current());
        }
    }
}
