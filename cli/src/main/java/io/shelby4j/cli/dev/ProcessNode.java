package io.shelby4j.cli.dev;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shelby4j.host.DurableFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A service in a process of its own, which is started again whenever it dies, and ends when this process does. */
final class ProcessNode implements Node {
    private static final Logger log = LoggerFactory.getLogger(ProcessNode.class);
    private static final Duration PAUSE_BEFORE_RESTART = Duration.ofSeconds(1);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(20);

    private final String name;
    private final Service service;
    private final Path settings;
    private final Path runFolder;
    private final CountDownLatch stopping = new CountDownLatch(1);
    private @Nullable Process process;

    /** @param settings a file of settings, because they include secrets and anyone can read a command line */
    ProcessNode(String name, Service service, Path settings, Path runFolder) {
        this.name = name;
        this.service = service;
        this.settings = settings;
        this.runFolder = runFolder;
    }

    @Override
    public void start() {
        try {
            Process first = requireNonNull(launch());
            if (first.inputReader().readLine() == null) {
                throw new IllegalStateException(name + " did not start; its own message is above");
            }
            Thread.ofVirtual().name(name).start(() -> keepAlive(first));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start " + name + ": " + e.getMessage(), e);
        }
    }

    private synchronized @Nullable Process launch() throws IOException {
        if (stopping.getCount() == 0) {
            return null;
        }
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), "io.shelby4j.cli.Shelby4j"));
        command.addAll(List.of("run", service.toString(), "--config", settings.toString(), "--until-input-ends"));
        process = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
        DurableFiles.writePrivate(file(".pid"), (process.pid() + "\n").getBytes(UTF_8));
        return process;
    }

    private void keepAlive(Process first) {
        try {
            for (Process current = first; current != null; current = launch()) {
                int status = current.waitFor();
                if (stopping.await(PAUSE_BEFORE_RESTART.toMillis(), TimeUnit.MILLISECONDS)) {
                    return;
                }
                log.warn("{} ended with status {}; starting it again", name, status);
            }
        } catch (IOException | InterruptedException e) {
            log.error("{} could not be started again", name, e);
        }
    }

    @Override
    public synchronized void stop() {
        stopping.countDown();
        if (process == null) {
            return;
        }
        try {
            process.toHandle().destroy();
            if (!process.waitFor(TIME_TO_STOP)) {
                process.destroyForcibly().waitFor();
            }
            Files.deleteIfExists(file(".pid"));
        } catch (IOException | InterruptedException e) {
            log.warn("{} may not have stopped: {}", name, e.toString());
        }
    }

    private Path file(String extension) {
        return runFolder.resolve(name + extension);
    }
}
