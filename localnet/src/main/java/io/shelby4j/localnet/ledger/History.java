package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.localnet.vm.State;
import io.shelby4j.localnet.vm.Table;
import java.time.Instant;
import java.util.Optional;

/** The stored transactions, by version and by hash. */
final class History {
    private static final Cell<Head> HEAD = new Cell<>("head", Head.class, new Head(-1, -1, Instant.EPOCH));
    private static final Table<Long, Entry> ENTRIES = new Table<>("entries", Long.class, Entry.class);
    private static final Table<Bytes, Long> VERSIONS = new Table<>("versions", Bytes.class, Long.class);

    private History() {}

    static Head head(State state) {
        return HEAD.get(state);
    }

    static Optional<Entry> at(State state, long version) {
        return ENTRIES.find(state, inOrder(version));
    }

    static Optional<Entry> withHash(State state, Bytes hash) {
        return VERSIONS.find(state, hash).flatMap(version -> at(state, version));
    }

    static void append(Changes block, Entry entry) {
        ENTRIES.put(block, inOrder(entry.version()), entry);
        VERSIONS.put(block, entry.hash(), entry.version());
        HEAD.set(block, new Head(entry.version(), entry.blockHeight(), entry.time()));
    }

    /** Reverses a version's bytes. BCS is little-endian, so this makes consecutive versions adjacent on disk. */
    private static long inOrder(long version) {
        return Long.reverseBytes(version);
    }
}
