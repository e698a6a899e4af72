package io.shelby4j.gateway.blobstore.content;

import io.shelby4j.gateway.blobstore.append.Appends;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.BlobLayout;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts bytes and stores them: inline in an extent if they are few, and otherwise by appending them to open blobs.
 * Nothing refers to the bytes until the caller adds the returned extents to the table, and the caller's hold must stay
 * open until then.
 */
public final class ContentWriter {
    /** Content up to this size is stored inline and packed later, which saves it the round trip to the providers and the padding. */
    public static final int INLINE_LIMIT_BYTES = 512 << 10;

    /** Under load, content of at least this size is appended instead, to keep its bytes out of the database and the recovery log. */
    private static final int DIRECT_FROM_BYTES = 128 << 10;

    /** A blob that is not open is registered with its size, so a body of unknown length is stored in blobs of this size. */
    private static final int UNSIZED_STEP_BYTES = 8 << 20;

    private final Appends appends;
    private final SizedBlobWriter sized;
    private final InlineBacklog backlog;
    private final MasterKeys masterKeys;
    private final HeapBudget heap;

    /**
     * Where a body belongs, so that data that will be deleted together can be stored together.
     *
     * @param part counts from 1
     */
    public record Position(UUID content, int part) {}

    public ContentWriter(
            Appends appends, SizedBlobWriter sized, InlineBacklog backlog, MasterKeys masterKeys, HeapBudget heap) {
        this.appends = appends;
        this.sized = sized;
        this.backlog = backlog;
        this.masterKeys = masterKeys;
        this.heap = heap;
    }

    /** The share of the heap that a write needs. A small body is copied a few times on its way to the database, and a large one only passes through. */
    public long heapFor(OptionalLong length) {
        return length.isEmpty() && !appends.isAvailable()
                ? 2L * UNSIZED_STEP_BYTES
                : 4 * Math.min(length.orElse(Long.MAX_VALUE), INLINE_LIMIT_BYTES);
    }

    /** Writes a whole object. */
    public List<Extent> write(Incoming plain, @Nullable CustomerKey customerKey, Hold hold) {
        UUID content = UUID.randomUUID();
        try {
            return writePart(plain, customerKey, new Position(content, 1), hold);
        } finally {
            finish(content);
        }
    }

    public List<Extent> writePart(Incoming plain, @Nullable CustomerKey customerKey, Position position, Hold hold) {
        if (customerKey == null) {
            return store(plain, position, hold);
        }
        byte[] salt = CustomerKey.newSalt();
        List<Extent> extents = new ArrayList<>();
        long offset = 0;
        for (Extent extent : store(encrypting(plain, customerKey, salt), position, hold)) {
            extents.add(new Extent(extent.place(), extent.length(), salt, offset));
            offset += extent.length();
        }
        return extents;
    }

    /** Says that no more parts will be written for this content. */
    public void finish(UUID content) {
        appends.finish(content);
    }

    /** Returns new extents that refer to the same bytes as these slices. The slices must not be encrypted with a client's key. */
    public List<Extent> share(List<Slice> slices) {
        return slices.stream()
                .map(slice -> new Extent(narrow(slice), slice.length()))
                .toList();
    }

    /** Writes the bytes as a blob of their own, so that they are in one place however many they are. */
    public Extent.InBlob writeBlob(ByteSource source, long size, Hold hold) {
        return sized.write(source, size, false, hold);
    }

    /** Writes at most {@link Appends#MAX_BYTES} to one place. */
    public Extent.InBlob writePack(ByteBuffer bytes, Hold hold) {
        return append(bytes, hold).orElseGet(() -> sized.write(ByteSource.of(bytes), bytes.remaining(), true, hold));
    }

    private Optional<Extent.InBlob> append(ByteBuffer bytes, Hold hold) {
        return AppendPipeline.await(appends.append(List.of(bytes), null, hold::add));
    }

    private Extent.Place narrow(Slice slice) {
        return switch (slice.extent().place()) {
            case Extent.InBlob place -> place.plus(slice.offset());
            case Extent.Inline(byte[] encryptedBytes) ->
                inline(Arrays.copyOfRange(masterKeys.decrypt(encryptedBytes), (int) slice.offset(), (int)
                        (slice.offset() + slice.length())));
        };
    }

    private List<Extent> store(Incoming body, Position position, Hold hold) {
        long declared = body.declaredLength().orElse(Long.MAX_VALUE);
        // A client that stalls before it has sent this much costs no transaction.
        byte[] array = ArrayPool.take((int) Math.min(declared, AppendPipeline.PIECE_BYTES));
        ByteBuffer first = ByteBuffer.wrap(array, 0, body.read(array, 0, array.length));
        if (first.remaining() <= INLINE_LIMIT_BYTES) {
            body.verify();
            return first.hasRemaining() ? List.of(new Extent(placeSmall(first, hold), first.remaining())) : List.of();
        }
        if (!appends.checkAvailable()) {
            return storeWithoutOpenBlobs(first, body, hold);
        }
        try (AppendPipeline pipeline = new AppendPipeline(appends, sized, heap, hold)) {
            return pipeline.write(first, body, position);
        }
    }

    private Extent.Place placeSmall(ByteBuffer bytes, Hold hold) {
        if (isWorthAppending(bytes.remaining())) {
            try {
                Optional<Extent.InBlob> place = append(bytes, hold);
                if (place.isPresent()) {
                    return place.get();
                }
            } catch (NetworkException _) {
                // The database can take it, and the packer will report what is wrong with the network.
            }
        }
        byte[] copy = new byte[bytes.remaining()];
        bytes.get(bytes.position(), copy);
        return inline(copy);
    }

    /** A stripe is padded to whole rows, so a write that would be alone in its stripe must fill most of them. */
    private boolean isWorthAppending(int bytes) {
        int padded = Math.ceilDiv((int) DataKey.storedSize(bytes), BlobLayout.ROW_BYTES) * BlobLayout.ROW_BYTES;
        return bytes >= DIRECT_FROM_BYTES
                && backlog.isUnderLoad()
                && appends.isReady()
                && (appends.isBusy() || 4L * padded <= 5L * bytes);
    }

    private Extent.Inline inline(byte[] bytes) {
        backlog.admit(bytes.length);
        return new Extent.Inline(masterKeys.encrypt(bytes));
    }

    private List<Extent> storeWithoutOpenBlobs(ByteBuffer first, Incoming body, Hold hold) {
        if (body.declaredLength().isPresent()) {
            long size = body.declaredLength().getAsLong();
            return List.of(new Extent(writeBlob(joined(first, body), size, hold), size));
        }
        List<Extent> extents = new ArrayList<>();
        ByteBuffer step = ByteBuffer.allocate(UNSIZED_STEP_BYTES).put(first);
        while (true) {
            int length = step.position() + body.read(step.array(), step.position(), step.remaining());
            if (length == 0) {
                body.verify();
                return extents;
            }
            step.clear().limit(length);
            extents.add(new Extent(
                    length > INLINE_LIMIT_BYTES ? writeBlob(ByteSource.of(step), length, hold) : placeSmall(step, hold),
                    length));
            step.clear();
        }
    }

    private static ByteSource joined(ByteBuffer first, Incoming rest) {
        return new ByteSource() {
            @Override
            public void readFully(byte[] target, int offset, int length) {
                int buffered = Math.min(length, first.remaining());
                first.get(target, offset, buffered);
                rest.read(target, offset + buffered, length - buffered);
            }

            @Override
            public void verify() {
                rest.verify();
            }
        };
    }

    private static Incoming encrypting(Incoming plain, CustomerKey key, byte[] salt) {
        return new Incoming() {
            private long position;

            @Override
            public OptionalLong declaredLength() {
                return plain.declaredLength();
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                int count = plain.read(target, offset, length);
                key.apply(salt, position, target, offset, count);
                position += count;
                return count;
            }

            @Override
            public void verify() {
                plain.verify();
            }
        };
    }
}
