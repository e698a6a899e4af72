package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.Bytes;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A buffer of writes on top of a state, which itself stays unchanged. A call is aborted by discarding its buffer. */
public class Changes implements State {
    private final State below;
    private final Map<Bytes, byte @Nullable []> writes = new HashMap<>();

    public Changes(State below) {
        this.below = below;
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
        Bytes wrapped = Bytes.of(key);
        return writes.containsKey(wrapped) ? writes.get(wrapped) : below.get(key);
    }

    /** A null value removes the key. */
    void put(byte[] key, byte @Nullable [] value) {
        writes.put(Bytes.of(key), value);
    }

    public void addAll(Changes above) {
        writes.putAll(above.writes);
    }

    /** A null value stands for a removed key. */
    public Map<Bytes, byte @Nullable []> writes() {
        return Collections.unmodifiableMap(writes);
    }
}
