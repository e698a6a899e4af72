package io.shelby4j.gateway.blobstore.append;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.protocol.BlobLayout;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One open blob of this process, with its key. It takes appends until it is retired, and is then ready to be closed. */
final class OpenBlob {
    private static final ByteBuffer PADDING = ByteBuffer.allocate(DataKey.PLAIN_SEGMENT_BYTES);

    private final UUID name;
    private final DataKey key;
    private final byte[] wrappedKey;
    private final Blobs.Appender appender;
    private final Clock clock;

    // Guarded by this object.
    private int takenRows;
    private int acknowledgedRows;
    private int inFlight;
    private boolean retired;
    private @Nullable Instant firstUse;
    private Instant lastUse = Instant.MIN;

    OpenBlob(UUID name, DataKey key, byte[] wrappedKey, Blobs.Appender appender, Clock clock) {
        this.name = name;
        this.key = key;
        this.wrappedKey = wrappedKey;
        this.appender = appender;
        this.clock = clock;
    }

    UUID name() {
        return name;
    }

    /**
     * Starts to append the writes as one stripe, and returns their places in order. Returns nothing, and retires the blob, if
     * it cannot take them. One thread at a time calls this.
     */
    Optional<CompletableFuture<List<Placed>>> tryAppend(List<Write> writes) {
        List<ByteBuffer> segments = new ArrayList<>();
        writes.forEach(write -> segments.addAll(write.segments));
        int rows = Math.ceilDiv(segments.size(), BlobLayout.DATA_CHUNKS);
        if (!begin(rows)) {
            return Optional.empty();
        }
        // The padding is encrypted too, so that every data block can be checked by its tag when it is an input to a
        // rebuild.
        segments.addAll(Collections.nCopies(rows * BlobLayout.DATA_CHUNKS - segments.size(), PADDING));
        writes.forEach(write -> write.onBlob.accept(name));
        try {
            return Optional.of(appender.append(
                            rows,
                            (run, first, count, target) -> key.encryptPadded(
                                    firstSegment(run) + first, segments.subList(first, first + count), target))
                    .whenComplete((_, failure) -> end(failure == null ? rows : 0))
                    .thenApply(run -> places(writes, run)));
        } catch (RuntimeException e) {
            end(0);
            throw e;
        }
    }

    private synchronized boolean begin(int rows) {
        retired |= takenRows + rows > appender.capacityRows() || !appender.isHealthy();
        if (retired) {
            return false;
        }
        takenRows += rows;
        inFlight++;
        lastUse = clock.instant();
        firstUse = requireNonNullElse(firstUse, lastUse);
        return true;
    }

    private synchronized void end(int rows) {
        inFlight--;
        acknowledgedRows += rows;
        retired |= !appender.isHealthy();
    }

    private List<Placed> places(List<Write> writes, Run run) {
        List<Placed> places = new ArrayList<>();
        long segment = firstSegment(run);
        for (Write write : writes) {
            places.add(
                    new Placed(name, appender.registration(), wrappedKey, segment * DataKey.PLAIN_SEGMENT_BYTES, run));
            segment += write.segments.size();
        }
        return places;
    }

    private static long firstSegment(Run run) {
        return run.start() / DataKey.SEGMENT_BYTES;
    }

    synchronized void retire() {
        retired = true;
    }

    /** Retires a blob that has data, if it has been unused or open for that long. A clock that is set back counts as time passing. */
    synchronized void retireIfDue(Duration idle, Duration age) {
        Instant now = clock.instant();
        retired |= firstUse != null
                && (Duration.between(lastUse, now).abs().compareTo(idle) >= 0
                        || Duration.between(firstUse, now).abs().compareTo(age) >= 0);
    }

    synchronized boolean isRetired() {
        return retired;
    }

    synchronized boolean isReadyToClose() {
        return retired && inFlight == 0;
    }

    /** The bytes before encryption, including padding. */
    synchronized long size() {
        return (long) acknowledgedRows * BlobLayout.DATA_CHUNKS * DataKey.PLAIN_SEGMENT_BYTES;
    }

    void commit() {
        appender.commit();
    }
}
