package io.shelby4j.e2e.faults;

import static org.awaitility.Awaitility.await;

import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.postgres.LocalPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A real PostgreSQL that is stopped without a checkpoint, so that each start recovers from the write-ahead log. */
final class PostgresMachine implements Machine {
    static final String PORT = "port";

    private final Path folder;
    private final Wiring wiring;
    private LocalPostgres postgres;
    private Wiring.Incarnation incarnation;

    PostgresMachine(Path folder, Wiring wiring) {
        this.folder = folder;
        this.wiring = wiring;
    }

    DatabaseSettings settings() {
        return postgres.settings();
    }

    @Override
    public void halt() {
        wiring.kill(incarnation);
    }

    @Override
    public void kill() {
        halt();
        ProcessHandle server = ProcessHandle.of(postgres.pid()).orElseThrow();
        try {
            new ProcessBuilder("sh", "-c", "kill -QUIT \"$0\"", Long.toString(server.pid())).start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        wiring.resetConnections(incarnation);
        await().pollInterval(Duration.ofMillis(20)).until(() -> !Files.exists(folder.resolve("data/postmaster.pid")));
        postgres.close(); // This unlocks the folder, and logs that the server had already stopped.
    }

    @Override
    public void start() {
        postgres = LocalPostgres.start(folder);
        incarnation = wiring.newIncarnation(Site.POSTGRES);
        incarnation.ports.put(PORT, URI.create(settings().url()).getPort());
        wiring.serve(incarnation);
    }
}
