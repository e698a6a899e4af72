package io.shelby4j.localnet.api;

import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Injects the failures of a real node on demand, for testing clients. */
public final class Faults {
    /** The kinds of fault. Each occurs as many times as {@link Faults#arm} asks for. */
    public enum Fault {
        /** Any REST request is answered with 429. */
        RATE_LIMITED,
        /** A submission is answered with 507. */
        MEMPOOL_FULL,
        /** A submission is accepted, and answered with 503. */
        ANSWER_LOST,
        /** A submission is answered with 202, and forgotten. */
        TRANSACTION_LOST,
        /** A stream ends with an error. */
        STREAM_DROPS,
        /** A stream falls silent, and stays open. */
        STREAM_STALLS,
        /** A stream goes back ten versions. */
        STREAM_REPEATS,
        /** A stream leaves a batch out. */
        STREAM_SKIPS,
        /** A streamed or listed transaction also has an event like the contract's, from another address. */
        LOOK_ALIKE_EVENT
    }

    private final Map<Fault, AtomicInteger> armed = new EnumMap<>(Fault.class);
    private volatile Duration finality;
    private volatile long oldestStreamed;
    private volatile long oldestListed;

    public Faults(Duration finality) {
        this.finality = finality;
        for (Fault fault : Fault.values()) {
            armed.put(fault, new AtomicInteger());
        }
    }

    public void arm(Fault fault, int times) {
        counter(fault).set(times);
    }

    /** How many more times the fault will happen. */
    public int remaining(Fault fault) {
        return counter(fault).get();
    }

    public Duration finality() {
        return finality;
    }

    /** Keeps each transaction pending for this long. */
    public void setFinality(Duration finality) {
        this.finality = finality;
    }

    /** Makes the stream refuse to start before this version. */
    public void pruneStream(long oldestVersion) {
        oldestStreamed = oldestVersion;
    }

    /** Makes the REST routes answer 410 for transactions before this version. */
    public void pruneRest(long oldestVersion) {
        oldestListed = oldestVersion;
    }

    long oldestStreamed() {
        return oldestStreamed;
    }

    long oldestListed() {
        return oldestListed;
    }

    boolean shouldInject(Fault fault) {
        return counter(fault).getAndUpdate(times -> Math.max(0, times - 1)) > 0;
    }

    /**
     * Returns the events to report. If the look-alike fault is armed, it adds an event that claims that blob 0 was
     * deleted.
     */
    List<RawEvent> report(List<RawEvent> events) {
        if (!shouldInject(Fault.LOOK_ALIKE_EVENT)) {
            return events;
        }
        Struct<Event> type = Struct.of(BlobMetadata.BlobDeletedEvent.class);
        Event forged = new BlobMetadata.BlobDeletedEvent(new BlobId(0), Amount.ZERO);
        RawEvent lookAlike =
                new RawEvent(type.name(Address.of("0xbad")), type.toJson(forged).toString());
        return Stream.concat(events.stream(), Stream.of(lookAlike)).toList();
    }

    private AtomicInteger counter(Fault fault) {
        return Objects.requireNonNull(armed.get(fault));
    }
}
