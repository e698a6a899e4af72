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
 * What a provider says of itself, to anyone. Nothing proves it: it steers repair and informs people, and moves no money.
 *
 * @param rebuiltBytes of chunks that it has had back, since its service started
 * @param fetchedBytes what its operator read from other providers to rebuild those
 */
public record ProviderStatus(long usedBytes, long rebuiltBytes, long fetchedBytes, List<Loss> losses) {
    /** Room for the longest list in each of the most slots that a provider may hold. */
    static final int MAX_BYTES = 4 << 20;

    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .build();

    /**
     * The blobs of one placement group whose chunks are missing or rotten.
     *
     * @param blobs the ids of the first {@link #MAX_LISTED} of the {@code count}
     */
    public record Loss(long group, long count, List<Long> blobs) {
        public static final int MAX_LISTED = 1000;
        /** Far above any real count, and low enough that no sum of them overflows. */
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

        /** The id from which to ask for the rest, if the list was cut short. */
        public OptionalLong next() {
            return count > blobs.size() && !blobs.isEmpty()
                    ? OptionalLong.of(blobs.getLast() + 1)
                    : OptionalLong.empty();
        }

        /** Of a blob beyond the end of a list that was cut short, nothing is known. */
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

    /** Those that are listed. */
    public List<BlobId> lostBlobs() {
        return losses.stream()
                .flatMap(loss -> loss.blobs().stream())
                .map(BlobId::new)
                .toList();
    }

    /** The id from which to ask for more, if any list was cut short. */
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
