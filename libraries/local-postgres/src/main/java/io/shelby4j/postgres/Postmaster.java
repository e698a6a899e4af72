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

/**
 * PostgreSQL's main process. It runs detached from the JVM, so a watchdog process stops it when the JVM ends, even by a
 * crash.
 */
final class Postmaster {
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(60);

    /** A shell script that reads its input until the JVM dies and closes it, and then requests a fast shutdown. */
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
        // After a reboot or a kill, the recorded process id may belong to another program. PostgreSQL would mistake
        // that program for a running server, and refuse to start.
        Files.deleteIfExists(pidFile(data));
    }

    /** This polls, because {@code onExit} never completes for a process that has ended but has not been reaped. */
    private static void awaitEnd(ProcessHandle process, Path data) throws IOException {
        long deadline = System.nanoTime() + STOP_TIMEOUT.toNanos();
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

    /**
     * Returns whether the process is a server for this data folder. The process id alone is not enough, because a
     * copied folder contains the id of the original folder's server.
     */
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

    /** Stops the watchdog. Call it after the server has been shut down normally. */
    void release() {
        watchdog.toHandle().destroyForcibly();
    }
}
