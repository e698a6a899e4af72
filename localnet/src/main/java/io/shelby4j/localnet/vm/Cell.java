package io.shelby4j.localnet.vm;

/** A single stored value, which is {@code initial} until it is set. */
public final class Cell<V> {
    private final Table<Boolean, V> table;
    private final V initial;

    public Cell(String name, Class<V> type, V initial) {
        this.table = Table.ofResources(name, Boolean.class, type);
        this.initial = initial;
    }

    public V get(State state) {
        return table.find(state, true).orElse(initial);
    }

    public void set(Changes changes, V value) {
        table.put(changes, true, value);
    }
}
