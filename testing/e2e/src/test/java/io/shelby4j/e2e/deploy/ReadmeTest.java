package io.shelby4j.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import io.shelby4j.cli.Shelby4j;
import io.shelby4j.cli.dev.Ports;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the README's commands in a shell. Its {@code ./shelby4j} is the archive's launcher over this build's classes,
 * since the checkout's would start a second build, and the network takes free ports.
 */
class ReadmeTest {
    private static final Path CHECKOUT = Path.of("../..");

    @TempDir
    private Path temp;

    @Test
    void itsCommandsStoreAndReadAFile() throws Exception {
        String readme = Files.readString(CHECKOUT.resolve("README.md"));
        List<String> commands = readme.lines()
                .filter(line -> line.startsWith("    "))
                .map(String::strip)
                .filter(command -> !command.startsWith("scripts/test")) // This test is part of that command.
                .toList();
        Path home = Files.createDirectories(temp.resolve("a folder"));
        Files.writeString(home.resolve("README.md"), readme);
        install(home);

        Process network = shell(home, "exec " + commands.getFirst()).start();
        try {
            assertThat(network.inputReader().readLine()).as(this::errors).startsWith("The network is ready");
            Process rest = shell(home, String.join("\n", commands.subList(1, commands.size())))
                    .start();
            String output = new String(rest.getInputStream().readAllBytes(), UTF_8);

            assertThat(rest.waitFor()).as(() -> output + errors()).isZero();
            assertThat(output).contains(readme, "ok       providers");
            assertThat(errors()).contains("Clay coding runs on: Vector API").doesNotContain("incubator");
        } finally {
            network.destroy();
            network.waitFor();
        }
    }

    private ProcessBuilder shell(Path home, String script) {
        ProcessBuilder shell = new ProcessBuilder("bash", "-ec", script)
                .directory(home.toFile())
                .redirectError(
                        ProcessBuilder.Redirect.appendTo(temp.resolve("errors").toFile()));
        shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return shell;
    }

    private String errors() {
        return contentOf(temp.resolve("errors").toFile());
    }

    private static void install(Path home) throws IOException {
        Path libexec = Files.createDirectories(home.resolve("libexec"));
        Files.copy(
                CHECKOUT.resolve("cli/src/archive/shelby4j"),
                Files.createDirectory(home.resolve("bin")).resolve("shelby4j"));
        for (String options : List.of("jvm.options", "brief.options")) {
            Files.copy(CHECKOUT.resolve("cli").resolve(options), libexec.resolve(options));
        }
        Files.copy(CHECKOUT.resolve("scripts/toolchain.sh"), libexec.resolve("toolchain.sh"));
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, Shelby4j.class.getName());
        manifest.getMainAttributes()
                .put(
                        Attributes.Name.CLASS_PATH,
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                .map(entry -> Path.of(entry).toUri().toString())
                                .collect(Collectors.joining(" ")));
        new JarOutputStream(Files.newOutputStream(libexec.resolve("shelby4j.jar")), manifest).close();
        Path wrapper = Files.writeString(home.resolve("shelby4j"), """
                #!/bin/sh
                [ "$1" != dev ] || set -- "$@" --port %d
                exec bin/shelby4j "$@"
                """.formatted(Ports.free(3)));
        assertThat(wrapper.toFile().setExecutable(true)).isTrue();
    }
}
