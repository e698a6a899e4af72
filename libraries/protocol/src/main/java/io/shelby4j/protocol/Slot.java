package io.shelby4j.protocol;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A place in a placement group. Slot {@code i} holds chunk {@code i} of each of a blob's chunksets. */
public record Slot(int index) {
    public static final int COUNT = 16;
    private static final List<Slot> ALL =
            IntStream.range(0, COUNT).mapToObj(Slot::new).toList();

    public Slot {
        if (index < 0 || index >= COUNT) {
            throw new IllegalArgumentException("slots are numbered 0 to " + (COUNT - 1) + ", not " + index);
        }
    }

    public static List<Slot> all() {
        return ALL;
    }

    /** The slots whose bits are set, slot 0 being the lowest. */
    public static Set<Slot> inMask(int mask) {
        return ALL.stream().filter(slot -> (mask >> slot.index & 1) == 1).collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public String toString() {
        return Integer.toString(index);
    }
}
