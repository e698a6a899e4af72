package io.shelby4j.storage;

import io.shelby4j.host.ThrottledLog;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Runs blocking work on one volume's threads, and reports the volume's I/O errors as {@link ProviderException}s. */
final class DiskTasks {
    private static final Logger log = LoggerFactory.getLogger(DiskTasks.class);
    private static final Duration HANG_CHECK_INTERVAL = Duration.ofMillis(250);

    private final Volume volume;
    private final DiskHealth health;
    private final ThrottledLog failureLog = new ThrottledLog(log, Level.WARN);

    interface Action {
        void run() throws IOException;
    }

    DiskTasks(Volume volume, DiskHealth health) {
        this.volume = volume;
        this.health = health;
    }

    /**
     * Queues the work. It runs to its end even if the caller stops waiting, because an interrupt would close the file that
     * it is using.
     *
     * @throws RejectedExecutionException if the volume's queue is full
     */
    <T> CompletableFuture<T> submit(Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        volume.executor().execute(() -> {
            try {
                result.complete(work.call());
            } catch (IOException | UncheckedIOException e) {
                result.completeExceptionally(report(e));
            } catch (Exception | Error e) {
                result.completeExceptionally(e);
            }
        });
        return result;
    }

    /** Runs a worker's action and waits for it, but skips it or stops waiting if the disk is found to hang. */
    void runUnlessHung(Action action) {
        if (health.isHung()) {
            return;
        }
        CompletableFuture<Boolean> result = submit(() -> {
            action.run();
            return true;
        });
        while (!awaitBriefly(result)) {
            if (health.isHung()) {
                return;
            }
        }
    }

    /** Returns whether the work has finished, and throws its failure if it has failed. */
    private static boolean awaitBriefly(CompletableFuture<Boolean> result) {
        try {
            return result.get(HANG_CHECK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException _) {
            return false;
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for a volume", e);
        }
    }

    /** The details go to the log and not to the caller, because they name local paths. */
    private ProviderException report(Exception failure) {
        failureLog.log(
                "Volume {} failed: {}. Requests go to other providers, and lost chunks are rebuilt once it can be written",
                volume,
                failure);
        return volume.isFull()
                ? new ProviderException(Reason.FULL, "the volume is full")
                : new ProviderException(Reason.MISSING, "the volume could not read or keep these chunks");
    }
}
