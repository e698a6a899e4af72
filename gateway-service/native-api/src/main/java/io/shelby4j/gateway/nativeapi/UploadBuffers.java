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
 * Heap for chunksets that are still arriving. Anyone may start an upload, so this is apart from the buffer pool, and
 * room is only on loan: when there is none, whoever has stalled loses theirs.
 */
final class UploadBuffers {
    private static final long QUIET_LIMIT_NANOS = Duration.ofSeconds(2).toNanos();
    private static final long TRICKLE_LIMIT_NANOS = Duration.ofSeconds(20).toNanos();
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(100);

    /** So that small loans are bounded in number too. */
    private static final int LEAST_BYTES = 64 << 10;

    private final Set<Room> lent = new LinkedHashSet<>();
    private long freeBytes;

    UploadBuffers(long totalBytes) {
        this.freeBytes = Math.max(totalBytes, 2L * BlobLayout.CHUNKSET_BYTES);
    }

    /** The room for one chunkset's bytes. */
    final class Room implements AutoCloseable {
        private final long lentNanos = System.nanoTime();
        private long heardNanos = lentNanos;
        private byte @Nullable [] bytes;
        private @Nullable Request sender;
        private boolean full;

        private Room(int length) {
            bytes = new byte[length];
        }

        /** Reads the request's body to this offset, and returns all of the room's bytes. A full room is not taken back. */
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

    synchronized Room borrow(int length) throws InterruptedException {
        int cost = Math.max(length, LEAST_BYTES);
        long began = System.nanoTime();
        while (freeBytes < cost) {
            long now = System.nanoTime();
            if (now - began > PATIENCE.toNanos()) {
                throw new NetworkException(
                        NetworkException.Kind.OVERLOADED, "the gateway is taking as many uploads as its memory allows");
            }
            Optional<Room> stalled =
                    lent.stream().filter(room -> room.hasStalled(now)).findFirst();
            if (stalled.isPresent()) {
                Optional.ofNullable(stalled.get().sender).ifPresent(Request::hangUp);
                stalled.get().close();
            } else {
                wait(LOOK_AGAIN.toMillis());
            }
        }
        Room room = new Room(length);
        freeBytes -= cost;
        lent.add(room);
        return room;
    }
}
