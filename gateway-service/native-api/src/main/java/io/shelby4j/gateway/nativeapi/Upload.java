package io.shelby4j.gateway.nativeapi;

import io.shelby4j.coding.Hash;
import io.shelby4j.gateway.blobstore.transfer.RelayedUpload;
import io.shelby4j.protocol.BlobLayout;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gathers parts into chunksets, and passes each on as soon as it is whole. */
final class Upload {
    private final BlobLayout layout;
    private final int partBytes;
    private final List<Hash> chunksetRoots;
    private final RelayedUpload relay;
    private final UploadBuffers buffers;

    /** Guards the one chunkset that is arriving in several parts. */
    private final ReentrantLock gathering = new ReentrantLock();

    private volatile UploadBuffers.@Nullable Buffer buffer;
    private long gatheredUpTo;

    /**
     * Starts an upload of a blob with this layout.
     *
     * @param partBytes must divide the size of a chunkset
     * @param chunksetRoots either already checked against the blob's root, or empty
     */
    Upload(BlobLayout layout, int partBytes, List<Hash> chunksetRoots, RelayedUpload relay, UploadBuffers buffers) {
        this.layout = layout;
        this.partBytes = partBytes;
        this.chunksetRoots = chunksetRoots;
        this.relay = relay;
        this.buffers = buffers;
    }

    int partBytes() {
        return partBytes;
    }

    /** The parts of the chunksets that have not been passed on. */
    List<Integer> missingParts() {
        return IntStream.range(0, parts())
                .filter(part -> !relay.has(chunksetAt((long) part * partBytes)))
                .boxed()
                .toList();
    }

    void put(long part, Request request) throws IOException, InterruptedException {
        if (part >= parts()) {
            throw NativeApiException.invalid(
                    "a blob of " + layout.size() + " bytes has " + parts() + " parts, numbered from 0");
        }
        long offset = part * partBytes;
        int length = (int) Math.min(partBytes, layout.size() - offset);
        if (request.contentLength() != length) {
            throw NativeApiException.invalid("part " + part + " must have a Content-Length of " + length
                    + ", as the blob is registered with " + layout.size() + " bytes");
        }
        int chunkset = chunksetAt(offset);
        if (length == layout.dataBytes(chunkset)) {
            try (UploadBuffers.Buffer own = buffers.borrow(length)) {
                send(chunkset, own.receive(request, 0, length));
            }
        } else if (gathering.tryLock(1, TimeUnit.MINUTES)) {
            try {
                gather(offset, length, request);
            } finally {
                gathering.unlock();
            }
        } else {
            throw new NativeApiException(409, "part_out_of_order", "another part of this upload is still arriving");
        }
    }

    void complete() {
        List<Integer> missing = missingParts();
        if (!missing.isEmpty()) {
            throw new NativeApiException(
                    409,
                    "parts_missing",
                    missing.size() + " parts are missing, starting with part " + missing.getFirst());
        }
        if (layout.size() == 0) {
            send(0, new byte[0]);
        }
        relay.commit();
    }

    void abandon() {
        Optional.ofNullable(buffer).ifPresent(UploadBuffers.Buffer::close);
    }

    private void gather(long offset, int length, Request request) throws IOException, InterruptedException {
        int chunkset = chunksetAt(offset);
        int within = (int) (offset % BlobLayout.CHUNKSET_BYTES);
        UploadBuffers.Buffer target = buffer;
        if (within == 0) {
            abandon();
            target = buffers.borrow(layout.dataBytes(chunkset));
            buffer = target;
            gatheredUpTo = offset;
        } else if (target == null || offset > gatheredUpTo || chunksetAt(gatheredUpTo) != chunkset) {
            if (relay.has(chunkset)) { // The client is repeating a part whose response it missed.
                request.body().transferTo(OutputStream.nullOutputStream());
                return;
            }
            throw new NativeApiException(
                    409,
                    "part_out_of_order",
                    "the parts of one chunkset come in order; send part " + (offset - within) / partBytes + " first");
        }
        byte[] bytes = target.receive(request, within, length);
        gatheredUpTo = Math.max(gatheredUpTo, offset + length);
        if (within + length == bytes.length) {
            try {
                send(chunkset, bytes);
            } finally {
                buffer = null;
                target.close();
            }
        }
    }

    private void send(int chunkset, byte[] bytes) {
        relay.send(chunkset, bytes, chunksetRoots.isEmpty() ? null : chunksetRoots.get(chunkset));
    }

    private int parts() {
        return (int) Math.ceilDiv(layout.size(), partBytes);
    }

    private static int chunksetAt(long offset) {
        return (int) (offset / BlobLayout.CHUNKSET_BYTES);
    }
}
