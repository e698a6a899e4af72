package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** A folder of {@code src/test/node}, copied below {@code target} and given its packages there. */
public final class NodeProject {
    private final Path work;

    public NodeProject(String name) throws IOException, InterruptedException {
        work = Files.createDirectories(Path.of("target/node", name));
        for (Path file : Disks.files(List.of(Path.of("src/test/node", name)))) {
            Files.copy(file, work.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
        run(
                "npm",
                "install",
                "--silent",
                "--prefer-offline",
                "--no-audit",
                "--no-fund",
                "--no-package-lock",
                "--ignore-scripts");
    }

    /** Returns the output of a command, which must succeed. */
    public String run(String... command) throws IOException, InterruptedException {
        Path errors = work.resolve("errors.txt");
        Process process = new ProcessBuilder(command)
                .directory(work.toFile())
                .redirectError(errors.toFile())
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        int status = process.waitFor();
        assertThat(status).as(Files.readString(errors)).isZero();
        return output;
    }
}
