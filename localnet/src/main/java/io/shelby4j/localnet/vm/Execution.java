package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * One execution of an entry function or a view: its sender, time and seed, and the writes, events and gas
 * of its run so far.
 */
public final class Execution extends Changes {
    private final Deployment deployment;
    private final Address sender;
    private final Instant now;
    private final Bytes seed;
    private final List<Event> events = new ArrayList<>();
    private final GasMeter gas = new GasMeter();
    private long draws;

    public Execution(State state, Deployment deployment, Address sender, Instant now, Bytes seed) {
        super(state);
        this.deployment = deployment;
        this.sender = sender;
        this.now = now;
        this.seed = seed;
    }

    public Deployment deployment() {
        return deployment;
    }

    public Address sender() {
        return sender;
    }

    public Instant now() {
        return now;
    }

    public GasMeter gas() {
        return gas;
    }

    /** 64 random bits. The Move tests' stand-in for {@code randomness::u64_integer} derives the same from the seed. */
    public long random() {
        byte[] hash = Sha3.of(seed.toArray(), new BcsWriter().u64(draws++).toArray());
        return ByteBuffer.wrap(hash).getLong();
    }

    public void emit(Event event) {
        events.add(event);
    }

    public List<Event> events() {
        return List.copyOf(events);
    }
}
