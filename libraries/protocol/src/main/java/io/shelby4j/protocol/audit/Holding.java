package io.shelby4j.protocol.audit;

import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import java.util.List;

/**
 * One of a provider's slots, as it was when an epoch began.
 *
 * @param shelves the number of blobs on each of the group's shelves, which {@link Challenges} explains
 */
public record Holding(GroupId group, Slot slot, List<Long> shelves) {
    /** Shelf {@code n} is for blobs of up to 2^n chunksets that do not fit the shelf before. */
    public static int shelfOf(BlobLayout layout) {
        return Merkle.depth(layout.chunksets());
    }

    /** Returns the number of chunks that the slot would have if every blob had the largest size of its shelf. */
    long span() {
        long span = 0;
        for (int shelf = 0; shelf < shelves.size(); shelf++) {
            span += shelves.get(shelf) << shelf;
        }
        return span;
    }
}
