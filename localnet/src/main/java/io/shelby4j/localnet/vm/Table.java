package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.MoveType;
import java.util.Optional;

/** A typed part of the state. Its name and the BCS of its keys and values are the stored format. */
public final class Table<K, V> {
    private final String name;
    private final MoveType<K> keys;
    private final MoveType<V> values;

    public Table(String name, Class<K> keys, Class<V> values) {
        this.name = name;
        this.keys = MoveType.of(keys);
        this.values = MoveType.of(values);
    }

    public Optional<V> find(State state, K key) {
        return Optional.ofNullable(state.get(path(key))).map(values::decode);
    }

    /** Returns the value of a key that must be present. */
    public V get(State state, K key) {
        return find(state, key).orElseThrow(() -> new IllegalStateException(name + " has no " + key));
    }

    public void put(Changes changes, K key, V value) {
        changes.put(path(key), values.encode(value));
    }

    public void remove(Changes changes, K key) {
        changes.put(path(key), null);
    }

    private byte[] path(K key) {
        BcsWriter out = new BcsWriter().string(name);
        keys.write(out, key);
        return out.toArray();
    }
}
