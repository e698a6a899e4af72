package io.shelby4j.gateway.blobstore.append;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The writes that go to one open blob, and then to the next when that one is retired.
 *
 * <p>A lone write is sent at once. While two stripes are in flight, further writes wait, and then share the next stripe,
 * which saves requests, syncs and padding. A stripe that is at least half full gains little from waiting, so more of
 * those may be in flight.
 */
final class AppendQueue {
    private static final int MAX_SMALL_IN_FLIGHT = 2;
    private static final int MAX_IN_FLIGHT = 8;

    /** Each attempt is in another blob, and so probably at other providers. */
    private static final int MAX_ATTEMPTS = 3;

    private final BlobPool pool;

    // Guarded by this object.
    private final Deque<Write> waiting = new ArrayDeque<>();
    private int waitingSegments;
    private int inFlight;
    private boolean dispatching;

    /** Only the dispatching thread changes it. */
    private volatile @Nullable OpenBlob blob;

    AppendQueue(BlobPool pool, @Nullable OpenBlob first) {
        this.pool = pool;
        this.blob = first;
    }

    synchronized void add(Write write) {
        waiting.add(write);
        waitingSegments += write.segments.size();
        dispatchIfDue();
    }

    synchronized boolean isBusy() {
        return inFlight > 0 || !waiting.isEmpty();
    }

    boolean hasBlob() {
        OpenBlob current = blob;
        return current != null && !current.isRetired();
    }

    void retireBlob() {
        OpenBlob current = blob;
        if (current != null) {
            current.retire();
        }
    }

    private boolean mayStartStripe() {
        return !waiting.isEmpty()
                && inFlight < (2 * waitingSegments >= Write.MAX_SEGMENTS ? MAX_IN_FLIGHT : MAX_SMALL_IN_FLIGHT);
    }

    private void dispatchIfDue() {
        if (!dispatching && mayStartStripe()) {
            dispatching = true;
            Thread.startVirtualThread(() -> {
                for (List<Write> stripe = takeStripe(); !stripe.isEmpty(); stripe = takeStripe()) {
                    send(stripe);
                }
            });
        }
    }

    /** Returns no writes when the dispatching thread is to end. */
    private synchronized List<Write> takeStripe() {
        dispatching = mayStartStripe();
        List<Write> stripe = new ArrayList<>();
        int room = Write.MAX_SEGMENTS;
        while (dispatching && !waiting.isEmpty() && waiting.getFirst().segments.size() <= room) {
            stripe.add(waiting.remove());
            room -= stripe.getLast().segments.size();
        }
        waitingSegments -= Write.MAX_SEGMENTS - room;
        inFlight += dispatching ? 1 : 0;
        return stripe;
    }

    private void send(List<Write> stripe) {
        try {
            for (OpenBlob target = blob == null ? pool.take() : blob; target != null; target = pool.take()) {
                blob = target;
                Optional<CompletableFuture<List<Placed>>> sent = target.tryAppend(stripe);
                if (sent.isPresent()) {
                    var _ = sent.get().whenComplete((places, failure) -> finish(stripe, places, failure));
                    return;
                }
            }
            giveUp(stripe).forEach(write -> write.result.complete(Optional.empty()));
        } catch (RuntimeException | Error e) {
            giveUp(stripe).forEach(write -> write.result.completeExceptionally(e));
        }
    }

    /** Returns the stripe's writes and all that are waiting, since each of them would wait as long for the same answer. */
    private synchronized List<Write> giveUp(List<Write> stripe) {
        List<Write> all = Stream.concat(stripe.stream(), waiting.stream()).toList();
        waiting.clear();
        waitingSegments = 0;
        inFlight--;
        return all;
    }

    private synchronized void finish(List<Write> stripe, @Nullable List<Placed> places, @Nullable Throwable failure) {
        inFlight--;
        for (int i = 0; i < stripe.size(); i++) {
            Write write = stripe.get(i);
            if (places != null) {
                write.result.complete(Optional.of(places.get(i)));
            } else if (++write.attempts < MAX_ATTEMPTS) {
                add(write);
            } else {
                write.result.completeExceptionally(requireNonNull(failure));
            }
        }
        dispatchIfDue();
    }
}
