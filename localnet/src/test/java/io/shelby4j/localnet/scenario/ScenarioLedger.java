package io.shelby4j.localnet.scenario;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;

/** A ledger on which a scenario can be played. */
interface ScenarioLedger {
    /** The result of a call or view, which is either a value or an error. */
    record Result<T>(T value, ContractError error) {}

    Deployment deployment();

    Asset asset();

    Instant now();

    AccountKey key(String actor);

    default Address address(String actor) {
        return key(actor).address();
    }

    /** The actor behind a provider's address. */
    default String provider(Address address) {
        return IntStream.range(0, 100)
                .mapToObj(i -> "p" + i)
                .filter(actor -> address(actor).equals(address))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalStateException("provider " + address + " is not one of the scenario's own"));
    }

    /** Sets the contract up with {@code admin} as its admin, unless it is set up. */
    void initialize();

    void advance(Duration step);

    void fund(String actor, long nanos);

    long balance(String actor);

    Result<List<Event>> call(String actor, Call call);

    <R> Result<R> view(View<R> view);

    /** Evaluates a view for the harness's own use, without making it a step of the scenario. */
    default <R> R peek(View<R> view) {
        return view(view).value();
    }
}
