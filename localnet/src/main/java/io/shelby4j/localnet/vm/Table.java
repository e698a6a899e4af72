package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.MoveType;
import java.util.Optional;

/** A typed part of the state. Its name and the BCS of its keys and values are the stored format. */
public final class Table<K, V> {
    private final String name;
    private final MoveType<K> keys;
    private final MoveType<V> values;
    private final boolean resources;

    public Table(String name, Class<K> keys, Class<V> values) {
        this(name, keys, values, false);
    }

    /** Returns a table for state that the Move code keeps in resources, which cost less gas to use than a Move table. */
    public static <K, V> Table<K, V> ofResources(String name, Class<K> keys, Class<V> values) {
        return new Table<>(name, keys, values, true);
    }

    private Table(String name, Class<K> keys, Class<V> values, boolean resources) {
        this.resources = resources;
        this.name = name;
        this.keys = MoveType.of(keys);
        this.values = MoveType.of(values);
    }

    public Optional<V> find(State state, K key) {
        byte[] path = path(key);
        byte[] value = state.get(path);
        // Move asks whether the table contains the key, and then borrows the value.
        charge(state, path, value == null ? 1 : 2);
        return Optional.ofNullable(value).map(values::decode);
    }

    /** Returns the value of a key that must be present. */
    public V get(State state, K key) {
        return find(state, key).orElseThrow(() -> new IllegalStateException(name + " has no " + key));
    }

    public void put(Changes changes, K key, V value) {
        byte[] path = path(key);
        charge(changes, path, 2);
        changes.put(path, values.encode(value));
    }

    public void remove(Changes changes, K key) {
        byte[] path = path(key);
        charge(changes, path, 1);
        changes.put(path, null);
    }

    private void charge(State state, byte[] path, int operations) {
        if (state instanceof Execution run) {
            if (resources) {
                run.gas().resource(path, run);
            } else {
                run.gas().tableItem(path, operations, run);
            }
        }
    }

    private byte[] path(K key) {
        BcsWriter out = new BcsWriter().string(name);
        keys.write(out, key);
        return out.toArray();
    }
}
