package io.shelby4j.postgres;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** PostgreSQL's main process. It runs detached, so it has to be made to end with the JVM, however that ends. */
final class Postmaster {
    private static final Duration STOP_LIMIT = Duration.ofSeconds(60);

    /** Waits for the end of its input, which comes when the JVM dies, and then asks for a fast shutdown. */
    private static final String WATCHDOG = "trap '' HUP INT TERM; read -r _; kill -INT \"$0\"";

    private final long pid;
    private final Process watchdog;

    private Postmaster(long pid, Process watchdog) {
        this.pid = pid;
        this.watchdog = watchdog;
    }

    static Postmaster watch(Path data) throws IOException {
        long pid = running(data)
                .orElseThrow(() -> new IOException("it left no process id"))
                .pid();
        return new Postmaster(
                pid,
                new ProcessBuilder("sh", "-c", WATCHDOG, Long.toString(pid))
                        .redirectOutput(Redirect.DISCARD)
                        .redirectError(Redirect.DISCARD)
                        .start());
    }

    /** Ends a server that an earlier run left on this folder, and removes its lock file. */
    static void stopLeftover(Path data) throws IOException {
        Optional<ProcessHandle> leftover = running(data);
        if (leftover.isPresent()) {
            new ProcessBuilder(
                            "sh",
                            "-c",
                            "kill -INT \"$0\"",
                            Long.toString(leftover.get().pid()))
                    .start();
            awaitEnd(leftover.get(), data);
        }
        // After a reboot or a kill the recorded id may be another program's, which PostgreSQL would take for itself.
        Files.deleteIfExists(pidFile(data));
    }

    /** Polls, because a process that has ended but was not reaped would never be seen to exit. */
    private static void awaitEnd(ProcessHandle process, Path data) throws IOException {
        long deadline = System.nanoTime() + STOP_LIMIT.toNanos();
        while (serves(process, data)) {
            try {
                process.onExit().get(50, TimeUnit.MILLISECONDS);
            } catch (TimeoutException | ExecutionException | InterruptedException e) {
                if (e instanceof InterruptedException || System.nanoTime() - deadline > 0) {
                    throw new IOException("process " + process.pid() + " is still running on " + data, e);
                }
            }
        }
    }

    private static Optional<ProcessHandle> running(Path data) throws IOException {
        try {
            return Files.readString(pidFile(data))
                    .lines()
                    .findFirst()
                    .filter(line -> line.matches("\\d{1,18}"))
                    .flatMap(line -> ProcessHandle.of(Long.parseLong(line)))
                    .filter(process -> serves(process, data));
        } catch (NoSuchFileException _) {
            return Optional.empty();
        }
    }

    /** A copied folder carries the id of the original's server, so the process must name this very folder. */
    private static boolean serves(ProcessHandle process, Path data) {
        String[] arguments = process.info().arguments().orElse(new String[0]);
        for (int i = 0; i + 1 < arguments.length; i++) {
            if (arguments[i].equals("-D")) {
                try {
                    return Files.isSameFile(Path.of(arguments[i + 1]), data);
                } catch (IOException _) {
                    return false;
                }
            }
        }
        return false;
    }

    private static Path pidFile(Path data) {
        return data.resolve("postmaster.pid");
    }

    long pid() {
        return pid;
    }

    /** Stops watching, once the server has been shut down in order. */
    void release() {
        watchdog.toHandle().destroyForcibly();
    }
}
