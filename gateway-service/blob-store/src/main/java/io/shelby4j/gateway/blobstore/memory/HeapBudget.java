package io.shelby4j.gateway.blobstore.memory;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Limits the number of requests in progress and the heap that they use, so that an overloaded gateway answers "slow
 * down" instead of running out of memory. When requests are waiting for memory, the download whose client has stalled
 * for longest is cut off.
 */
public final class HeapBudget {
    /**
     * A request up to this size is not counted. It costs about as much as its connection, and never waits behind larger
     * ones.
     */
    private static final int FREE_BYTES = 128 << 10;

    /** Covers the pieces that a download reads ahead, both as they arrive and once they are decrypted. */
    private static final long DOWNLOAD_BYTES = 6 << 20;

    private static final int MAX_REQUESTS = 4096;
    private static final long TURN_NANOS = Duration.ofMillis(250).toNanos();

    private final int totalBytes;
    private final Duration patience;
    private final Duration stall;
    private final Semaphore free;
    private final Semaphore requests;

    /** The shares that are waiting for their client to take a piece, with the time at which each began to wait. */
    private final Map<Share, Long> withClients = new ConcurrentHashMap<>();

    /**
     * Creates a budget of {@code totalBytes}.
     *
     * @param patience how long a request may wait for memory
     * @param stall how long a client may take to accept one piece while other requests are waiting
     */
    public HeapBudget(long totalBytes, Duration patience, Duration stall) {
        this.totalBytes = Math.clamp(totalBytes, FREE_BYTES, Integer.MAX_VALUE);
        this.patience = patience;
        this.stall = stall;
        this.free = new Semaphore(this.totalBytes, true);
        this.requests = new Semaphore(Math.min(this.totalBytes / FREE_BYTES, MAX_REQUESTS));
    }

    /** An amount of heap that the thread which took it may use until it closes this. */
    public final class Share implements AutoCloseable {
        private final int bytes;
        private final Thread user = Thread.currentThread();

        private Share(int bytes) {
            this.bytes = bytes;
        }

        /** Until {@link #doneWaitingForClient}, the thread only waits for its client, and may be interrupted to make room. */
        public void waitingForClient() {
            if (bytes > 0) {
                withClients.put(this, System.nanoTime());
            }
        }

        public void doneWaitingForClient() {
            withClients.remove(this);
        }

        @Override
        public void close() {
            withClients.remove(this);
            free.release(bytes);
        }
    }

    /** Does a request's work, or refuses it at once if too many are under way. */
    public <T> T admit(Supplier<T> work) {
        if (!requests.tryAcquire()) {
            throw overloaded("the gateway has too many requests under way");
        }
        try {
            return work.get();
        } finally {
            requests.release();
        }
    }

    public Share take(long bytes) {
        if (bytes <= FREE_BYTES) {
            return new Share(0);
        }
        int wanted = (int) Math.min(bytes, totalBytes);
        long began = System.nanoTime();
        try {
            do {
                if (free.tryAcquire(wanted, Math.min(TURN_NANOS, patience.toNanos()), TimeUnit.NANOSECONDS)) {
                    return new Share(wanted);
                }
                cutOffLongestStalled();
            } while (System.nanoTime() - began < patience.toNanos());
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        throw overloaded("the gateway's memory is taken by other requests");
    }

    public Share takeForDownload(long length) {
        return take(Math.min(2 * length, DOWNLOAD_BYTES));
    }

    /** Takes enough for a document of at most {@code maxBytes}, and for the tree that it is parsed into. */
    public Share takeForDocument(OptionalLong declaredLength, int maxBytes) {
        return take(4 * Math.min(maxBytes, declaredLength.orElse(maxBytes)));
    }

    private void cutOffLongestStalled() {
        long now = System.nanoTime();
        withClients.entrySet().stream()
                .max(Comparator.comparingLong(waiting -> now - waiting.getValue()))
                .filter(longest -> now - longest.getValue() >= stall.toNanos()
                        && withClients.remove(longest.getKey(), longest.getValue()))
                .ifPresent(longest -> longest.getKey().user.interrupt());
    }

    private static NetworkException overloaded(String message) {
        return new NetworkException(NetworkException.Kind.OVERLOADED, message);
    }

    /**
     * Takes memory for something optional, such as reading further ahead. It never waits, and it leaves half of the budget
     * for requests. Whoever gets memory this way returns it with {@link #releaseSpare}.
     */
    public boolean tryTakeSpare(int bytes) {
        return !free.hasQueuedThreads() && free.availablePermits() - bytes >= totalBytes / 2 && free.tryAcquire(bytes);
    }

    public void releaseSpare(int bytes) {
        free.release(bytes);
    }
}
