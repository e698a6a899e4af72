package io.shelby4j.gateway.blobstore.transfer;

import io.shelby4j.gateway.blobstore.hedging.Hedging;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request to one provider, which runs on a thread of its own. */
final class ChunkFetch {
    private final Slot slot;
    private final Hedging.Watch watch;
    private final CompletableFuture<byte[]> checked = new CompletableFuture<>();
    private final Thread thread;
    private final long beganNanos = System.nanoTime();
    private volatile long latencyNanos;
    private volatile boolean arrived;

    /** @param request calls the provider, and applies the check that it is given to the answer */
    ChunkFetch(Slot slot, Hedging.Watch watch, Function<Check, byte[]> request, Check check) {
        this.slot = slot;
        this.watch = watch;
        this.thread = Thread.ofVirtual().unstarted(() -> run(request, check));
        thread.start();
    }

    /** Turns an answer into the result, or returns nothing if the answer is wrong. */
    interface Check extends Function<byte[], Optional<byte[]>> {}

    private void run(Function<Check, byte[]> request, Check check) {
        try {
            checked.complete(request.apply(answer -> {
                latencyNanos = System.nanoTime() - beganNanos;
                arrived = true;
                watch.answered();
                return check.apply(answer);
            }));
        } catch (RuntimeException | Error e) {
            checked.completeExceptionally(e);
        }
    }

    Slot slot() {
        return slot;
    }

    Hedging.Watch watch() {
        return watch;
    }

    /** Completes once the answer has been checked and, if it is correct, added to what the provider is owed. */
    CompletableFuture<byte[]> result() {
        return checked;
    }

    /** How long the provider took to answer, once it has. */
    long latencyNanos() {
        return latencyNanos;
    }

    boolean succeeded() {
        return checked.state() == Future.State.SUCCESS;
    }

    /** Returns the provider's failure, or null if it has not failed. A failure in the gateway itself is thrown. */
    @Nullable
    ProviderException failure() {
        if (checked.state() != Future.State.FAILED) {
            return null;
        }
        return switch (checked.exceptionNow()) {
            case ProviderException failure -> failure;
            case RuntimeException ours -> throw ours;
            case Throwable ours -> throw new IllegalStateException(ours);
        };
    }

    /**
     * Cancels the request if the provider has not answered. An answer that has arrived is still checked and paid for.
     */
    void cancel() {
        if (!arrived && !checked.isDone()) {
            watch.lost();
            thread.interrupt();
        }
    }
}
