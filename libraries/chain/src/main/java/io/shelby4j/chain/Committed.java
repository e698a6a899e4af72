package io.shelby4j.chain;

import java.util.function.Function;

/** What a transaction did, and its ledger version: a catalog that has reached the version shows the change. */
public record Committed<T>(T value, long version) {
    <U> Committed<U> map(Function<T, U> mapper) {
        return new Committed<>(mapper.apply(value), version);
    }
}
