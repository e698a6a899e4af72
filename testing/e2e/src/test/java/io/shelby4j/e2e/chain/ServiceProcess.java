package io.shelby4j.e2e.chain;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A service in a JVM of its own, so that it can be killed. */
final class ServiceProcess implements AutoCloseable {
    private final ProcessBuilder command = new ProcessBuilder().redirectError(ProcessBuilder.Redirect.DISCARD);
    private Process process;

    ServiceProcess(String service, Map<String, ?> settings, String... jvmOptions) {
        List<String> words = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        words.addAll(List.of(jvmOptions));
        words.addAll(List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
        words.addAll(List.of("io.shelby4j.cli.Shelby4j", "run", service, "--until-input-ends"));
        settings.forEach((key, value) -> words.add("--set=" + key + "=" + value));
        command.command(words);
    }

    ServiceProcess start() throws IOException {
        process = command.start();
        assertThat(process.inputReader().readLine()).contains("is ready");
        return this;
    }

    /** SIGKILL. */
    void kill() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
