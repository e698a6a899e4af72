package io.shelby4j.gateway.admin;

import io.shelby4j.host.Workers;
import java.time.Instant;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** The background workers of the replica that answers. */
public final class WorkerRoutes implements AdminApi.Section {
    private final Workers workers;

    record Listed(
            String name,
            long pauseMillis,
            boolean running,
            long rounds,
            long failures,
            @Nullable Instant lastEndedAt,
            long lastMillis,
            @Nullable String lastFailure) {}

    public WorkerRoutes(Workers workers) {
        this.workers = workers;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read(
                "/workers",
                _ -> workers.names().stream().sorted().map(this::describe).toList());
        api.change(HttpMethod.POST, "/workers/{name}/run", "Run worker", request -> run(request.path("name")));
    }

    private Listed run(String name) {
        if (!workers.names().contains(name)) {
            throw new NoSuchElementException("there is no worker named " + name);
        }
        workers.runOnce(name);
        return describe(name);
    }

    private Listed describe(String name) {
        Workers.Status status = workers.status(name);
        return new Listed(
                name,
                status.pause().toMillis(),
                status.running(),
                status.rounds(),
                status.failures(),
                status.lastEnd(),
                status.lastTook().toMillis(),
                status.lastFailure());
    }
}
