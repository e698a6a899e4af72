package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Heap buffers for chunksets that are still arriving. Anyone may start an upload, so these are separate from the
 * chunkset pool. When none is free, a stalled upload loses its buffer.
 */
final class UploadBuffers {
    private static final long QUIET_LIMIT_NANOS = Duration.ofSeconds(2).toNanos();
    private static final long TRICKLE_LIMIT_NANOS = Duration.ofSeconds(20).toNanos();
    private static final Duration WAIT_LIMIT = Duration.ofSeconds(30);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(100);

    /** Every buffer counts as at least this size, which also bounds the number of small ones. */
    private static final int LEAST_BYTES = 64 << 10;

    private final Set<Buffer> lent = new LinkedHashSet<>();
    private long freeBytes;

    UploadBuffers(long totalBytes) {
        this.freeBytes = Math.max(totalBytes, 2L * BlobLayout.CHUNKSET_BYTES);
    }

    /** The buffer for one chunkset's bytes. */
    final class Buffer implements AutoCloseable {
        private final long lentNanos = System.nanoTime();
        private long heardNanos = lentNanos;
        private byte @Nullable [] bytes;
        private @Nullable Request sender;
        private boolean full;

        private Buffer(int length) {
            bytes = new byte[length];
        }

        /**
         * Reads the request's body into the buffer at this offset, and returns the whole buffer. A full buffer is never
         * taken away.
         */
        byte[] receive(Request request, int offset, int length) throws IOException {
            byte[] target = note(request, false);
            for (int done = 0; done < length; ) {
                int count = request.body().read(target, offset + done, Math.min(length - done, LEAST_BYTES));
                if (count < 0) {
                    throw NativeApiException.invalid("the body was cut short");
                }
                done += count;
                note(request, false);
            }
            return note(null, offset + length == target.length);
        }

        private byte[] note(@Nullable Request from, boolean nowFull) {
            synchronized (UploadBuffers.this) {
                if (bytes == null) {
                    throw new NativeApiException(
                            409,
                            "part_lost",
                            "the upload stalled while others were waiting; send this chunkset again from its first part");
                }
                heardNanos = System.nanoTime();
                sender = from;
                full = nowFull;
                return bytes;
            }
        }

        private boolean hasStalled(long now) {
            return !full && (now - heardNanos > QUIET_LIMIT_NANOS || now - lentNanos > TRICKLE_LIMIT_NANOS);
        }

        @Override
        public void close() {
            synchronized (UploadBuffers.this) {
                if (bytes != null) {
                    freeBytes += Math.max(bytes.length, LEAST_BYTES);
                    bytes = null;
                    lent.remove(this);
                    UploadBuffers.this.notifyAll();
                }
            }
        }
    }

    synchronized Buffer borrow(int length) throws InterruptedException {
        int cost = Math.max(length, LEAST_BYTES);
        long began = System.nanoTime();
        while (freeBytes < cost) {
            long now = System.nanoTime();
            if (now - began > WAIT_LIMIT.toNanos()) {
                throw new NetworkException(
                        NetworkException.Kind.OVERLOADED, "the gateway is taking as many uploads as its memory allows");
            }
            Optional<Buffer> stalled =
                    lent.stream().filter(buffer -> buffer.hasStalled(now)).findFirst();
            if (stalled.isPresent()) {
                Optional.ofNullable(stalled.get().sender).ifPresent(Request::hangUp);
                stalled.get().close();
            } else {
                wait(LOOK_AGAIN.toMillis());
            }
        }
        Buffer buffer = new Buffer(length);
        freeBytes -= cost;
        lent.add(buffer);
        return buffer;
    }
}
