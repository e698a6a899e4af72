package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.s3.auth.Payload;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Bounds the heap that requests hold at once, so that many clients get SlowDown and not a dead gateway. */
public final class HeapBudget {
    /** Below this a request costs about as much as its connection does, and never waits behind larger ones. */
    private static final int FREE_BYTES = 128 << 10;

    private final int totalBytes;
    private final Duration patience;
    private final Semaphore free;

    /** Heap that is spoken for until this is closed. */
    interface Share extends AutoCloseable {
        @Override
        void close();
    }

    public HeapBudget(long totalBytes, Duration patience) {
        this.totalBytes = Math.clamp(totalBytes, FREE_BYTES, Integer.MAX_VALUE);
        this.patience = patience;
        this.free = new Semaphore(this.totalBytes, true);
    }

    Share take(long bytes) {
        if (bytes <= FREE_BYTES) {
            return () -> {};
        }
        int wanted = (int) Math.min(bytes, totalBytes);
        try {
            if (free.tryAcquire(wanted, patience.toMillis(), TimeUnit.MILLISECONDS)) {
                return () -> free.release(wanted);
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        throw S3Error.SlowDown.because("The gateway's memory is taken by other requests.");
    }

    /** For a document of at most this many bytes, and the tree that it is parsed into. */
    Share takeForDocument(Payload payload, int maxBytes) {
        return take(4 * Math.min(maxBytes, payload.declaredLength().orElse(maxBytes)));
    }
}
