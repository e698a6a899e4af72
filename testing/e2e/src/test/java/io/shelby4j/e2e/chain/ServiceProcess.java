package io.shelby4j.e2e.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.cli.Shelby4j;
import io.shelby4j.testkit.TestJvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A service in a JVM of its own, so that it can be killed. */
final class ServiceProcess implements AutoCloseable {
    private final ProcessBuilder command = new ProcessBuilder().redirectError(ProcessBuilder.Redirect.DISCARD);
    private Process process;

    ServiceProcess(String service, Map<String, ?> settings, String... jvmOptions) {
        List<String> arguments =
                new ArrayList<>(List.of(Shelby4j.class.getName(), "run", service, "--until-input-ends"));
        settings.forEach((key, value) -> arguments.add("--set=" + key + "=" + value));
        command.command(TestJvm.command(List.of(jvmOptions), arguments));
    }

    ServiceProcess start() throws IOException {
        process = command.start();
        assertThat(process.inputReader().readLine()).contains("is ready");
        return this;
    }

    /** Sends SIGKILL, and waits for the process to end. */
    void kill() {
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
