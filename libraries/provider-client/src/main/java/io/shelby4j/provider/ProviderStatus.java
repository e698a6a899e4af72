package io.shelby4j.provider;

import static java.util.Objects.requireNonNull;

import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.GroupId;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/**
 * The status that a provider reports to anyone. It cannot be verified, so it is used for repair and monitoring and
 * never for payments.
 *
 * @param rebuiltBytes the size of the chunks that were rebuilt for it since its service started
 * @param fetchedBytes what its operator read from other providers to rebuild those chunks
 */
public record ProviderStatus(long usedBytes, long rebuiltBytes, long fetchedBytes, List<Loss> losses) {
    /**
     * This is enough for a full list of damaged blobs in each slot of a provider that holds the maximum number of
     * slots.
     */
    static final int MAX_BYTES = 4 << 20;

    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .build();

    /**
     * The blobs of one placement group whose chunks are missing or damaged.
     *
     * @param count the number of such blobs
     * @param blobs the lowest of their ids, at most {@link #MAX_LISTED}
     */
    public record Loss(long group, long count, List<Long> blobs) {
        public static final int MAX_LISTED = 1000;
        /** This is far above any real count, and low enough that a sum of counts cannot overflow. */
        private static final long MAX_COUNT = 1L << 40;

        public Loss {
            blobs = blobs.stream().sorted().toList();
            if (blobs.size() > MAX_LISTED
                    || count < blobs.size()
                    || count > MAX_COUNT
                    || blobs.stream().anyMatch(id -> id < 0)) {
                throw new IllegalArgumentException("not a list of lost blobs");
            }
        }

        /** Returns the id from which to ask for the rest, if the list is truncated. */
        public OptionalLong next() {
            return count > blobs.size() && !blobs.isEmpty()
                    ? OptionalLong.of(blobs.getLast() + 1)
                    : OptionalLong.empty();
        }

        /**
         * Returns true for a listed blob, and for any blob beyond the end of a truncated list, whose state is unknown.
         */
        public boolean mayInclude(BlobId blob) {
            int place = Collections.binarySearch(blobs, blob.value());
            return place >= 0 || (count > blobs.size() && -place > blobs.size());
        }
    }

    public ProviderStatus {
        losses = List.copyOf(losses);
        if (usedBytes < 0 || rebuiltBytes < 0 || fetchedBytes < 0) {
            throw new IllegalArgumentException("a count of bytes cannot be negative");
        }
    }

    /** Returns the blobs that are listed, which are not all of them if a list is truncated. */
    public List<BlobId> lostBlobs() {
        return losses.stream()
                .flatMap(loss -> loss.blobs().stream())
                .map(BlobId::new)
                .toList();
    }

    /** Returns the id from which to ask for more, if any list is truncated. */
    public OptionalLong next() {
        return losses.stream().flatMapToLong(loss -> loss.next().stream()).min();
    }

    public long lostSlots() {
        return losses.stream().mapToLong(Loss::count).sum();
    }

    public Loss lossIn(GroupId group) {
        return losses.stream()
                .filter(loss -> loss.group() == group.value())
                .findFirst()
                .orElseGet(() -> new Loss(group.value(), 0, List.of()));
    }

    public byte[] toJson() {
        return JSON.writeValueAsBytes(this);
    }

    static ProviderStatus fromJson(byte[] json) {
        try {
            return requireNonNull(JSON.readValue(json, ProviderStatus.class));
        } catch (RuntimeException _) {
            throw new ProviderException(ProviderException.Reason.WRONG_ANSWER, "its status cannot be read");
        }
    }
}
