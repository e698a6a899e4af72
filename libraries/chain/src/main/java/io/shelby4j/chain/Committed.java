package io.shelby4j.chain;

import java.util.function.Function;

/** A transaction's result, and its ledger version. A catalog that has reached this version reflects the change. */
public record Committed<T>(T value, long version) {
    <U> Committed<U> map(Function<T, U> mapper) {
        return new Committed<>(mapper.apply(value), version);
    }
}
