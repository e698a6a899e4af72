package io.shelby4j.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Where the releases are pinned. Each has a folder that describes its interfaces, and a full network beside that. */
final class Releases {
    static final Path STORED = Path.of("src/test/stored");
    static final String FIRST = "0.1.0";

    private Releases() {}

    /** The folder of each release. */
    static List<Path> folders() throws IOException {
        try (Stream<Path> files = Files.list(STORED)) {
            List<Path> folders = files.filter(Files::isDirectory).sorted().toList();
            assertThat(folders).contains(STORED.resolve(FIRST));
            return folders;
        }
    }

    static Path fullNetwork(Path release) {
        return release.resolveSibling(release.getFileName() + "-full.zip");
    }
}
