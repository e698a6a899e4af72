package io.shelby4j.chain.stream;

import io.shelby4j.chain.move.Event;
import java.util.List;

/** Every event of the contract in versions {@code first} to {@code last}, in order. There may be none. */
public record EventBatch(long first, long last, List<Entry> events) {
    public record Entry(long version, Event event) {}

    /** Drops what lies before {@code version}. */
    EventBatch from(long version) {
        return new EventBatch(
                version,
                last,
                events.stream().filter(entry -> entry.version() >= version).toList());
    }
}
