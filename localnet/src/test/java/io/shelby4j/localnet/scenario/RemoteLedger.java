package io.shelby4j.localnet.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.contract.AptosAccount;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * Plays a scenario through a node's REST API. One account pays for everything. The actors' keys derive from its key:
 * the providers' are the same in every run, since they stay registered, and the others' are new.
 */
final class RemoteLedger implements ScenarioLedger {
    private static final long GAS_OCTAS = 50_000_000;

    private final BlockingContract contract;
    private final AccountKey funderKey;
    private final BlockingAccount funder;
    private final String run = UUID.randomUUID().toString();
    private final Map<String, AccountKey> keys = new HashMap<>();
    private final Map<String, BlockingAccount> accounts = new HashMap<>();

    RemoteLedger(BlockingContract contract, AccountKey funderKey) {
        this.contract = contract;
        this.funderKey = funderKey;
        this.funder = contract.as(funderKey);
    }

    @Override
    public Deployment deployment() {
        return contract.deployment();
    }

    @Override
    public Asset asset() {
        return contract.config().asset();
    }

    @Override
    public Instant now() {
        return contract.now();
    }

    @Override
    public AccountKey key(String actor) {
        String label = "shelby4j::scenario::" + actor + (actor.matches("p\\d+") ? "" : run);
        return keys.computeIfAbsent(actor, _ -> AccountKey.fromSeed(Sha3.of(funderKey.sign(label.getBytes(UTF_8)))));
    }

    @Override
    public void initialize() {
        contract.config();
    }

    @Override
    public void advance(Duration step) {
        throw new UnsupportedOperationException("a portable scenario cannot wait");
    }

    @Override
    public void fund(String actor, long nanos) {
        funder.send(new PrimaryFungibleStore.Transfer(asset(), address(actor), nanos));
    }

    @Override
    public long balance(String actor) {
        return contract.balance(address(actor)).nanos();
    }

    @Override
    public Result<List<Event>> call(String actor, Call call) {
        BlockingAccount account = accounts.computeIfAbsent(actor, _ -> {
            funder.send(new AptosAccount.Transfer(address(actor), GAS_OCTAS));
            return contract.as(key(actor));
        });
        return attempt(() -> account.send(call).value());
    }

    @Override
    public <R> Result<R> view(View<R> view) {
        return attempt(() -> contract.view(view));
    }

    private static <T> Result<T> attempt(Supplier<T> request) {
        try {
            return new Result<>(request.get(), null);
        } catch (ContractAbort abort) {
            return new Result<>(null, abort.error());
        }
    }
}
