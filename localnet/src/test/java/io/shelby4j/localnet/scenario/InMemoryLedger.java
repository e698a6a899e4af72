package io.shelby4j.localnet.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.Earnings;
import io.shelby4j.chain.contract.FeeStream;
import io.shelby4j.chain.contract.PaymentChannels;
import io.shelby4j.chain.contract.PlacementGroupRegistry;
import io.shelby4j.chain.contract.Shelves;
import io.shelby4j.chain.contract.StorageProviderRegistry;
import io.shelby4j.chain.contract.Treasury;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Assets;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Plays a scenario on the localnet's rules, checks after every call that no money was made or lost, and writes down what
 * happened as a Move test that expects the same.
 */
final class InMemoryLedger implements ScenarioLedger {
    private static final Deployment DEPLOYMENT = new Deployment(Localnet.CHAIN_ID, Localnet.CONTRACT);

    private final Functions functions = Ledger.functionsAt(Localnet.CONTRACT);
    private final Changes state = new Changes(_ -> null);
    private final Map<String, AccountKey> keys = new HashMap<>();
    private final Map<Address, Long> balances = new LinkedHashMap<>();
    private final MoveReplay replay;
    private final Set<Object> seen;
    private Instant now = Instant.parse("2026-01-01T00:00:00Z");
    private long minted;
    private long calls;
    private long blobs;
    private long channels;

    /** {@code seen} collects the errors that came up, and the classes of the calls and views that succeeded. */
    InMemoryLedger(MoveReplay replay, Set<Object> seen) {
        this.replay = replay;
        this.seen = seen;
    }

    @Override
    public Deployment deployment() {
        return DEPLOYMENT;
    }

    @Override
    public Asset asset() {
        return Localnet.PAYMENT_ASSET;
    }

    @Override
    public Instant now() {
        return now;
    }

    @Override
    public AccountKey key(String actor) {
        return keys.computeIfAbsent(actor, _ -> AccountKey.fromSeed(Sha3.of(actor.getBytes(UTF_8))));
    }

    @Override
    public Address address(String actor) {
        return actor.equals("publisher") ? Localnet.CONTRACT : key(actor).address();
    }

    @Override
    public void initialize() {
        call("publisher", new Config.Initialize(address("admin"), asset()));
    }

    @Override
    public void advance(Duration step) {
        now = now.plus(step);
    }

    @Override
    public void fund(String actor, long nanos) {
        Assets.mint(state, asset(), address(actor), nanos);
        minted += nanos;
        balances.put(address(actor), balance(actor));
        replay.fund(address(actor), balance(actor));
    }

    @Override
    public long balance(String actor) {
        return Assets.balance(state, asset(), address(actor));
    }

    @Override
    public Result<List<Event>> call(String actor, Call call) {
        Bytes seed = Bytes.of(new BcsWriter().u64(calls++).toArray());
        Execution run = new Execution(state, DEPLOYMENT, address(actor), now, seed);
        Result<List<Event>> result = attempt(call, () -> {
            functions.call(run, call);
            return run.events();
        });
        if (result.error() != null) {
            replay.abort(now, seed, address(actor), call, result.error());
            return result;
        }
        state.addAll(run);
        channels += call instanceof PaymentChannels.OpenChannel ? 1 : 0;
        blobs += run.events().stream()
                .filter(BlobMetadata.BlobRegisteredEvent.class::isInstance)
                .count();
        replay.call(now, seed, address(actor), call, run.events(), changedBalances(address(actor)));
        checkThatMoneyIsConserved();
        return result;
    }

    @Override
    public <R> Result<R> view(View<R> view) {
        Result<R> result = attempt(view, () -> peek(view));
        if (result.error() == null) {
            replay.view(now, view, result.value());
        } else {
            replay.abort(now, Bytes.EMPTY, null, view, result.error());
        }
        return result;
    }

    @Override
    public <R> R peek(View<R> view) {
        return functions.evaluate(new Execution(state, DEPLOYMENT, ModuleId.FRAMEWORK, now, Bytes.EMPTY), view);
    }

    /** Adds steps in which Move compares the final state: every balance, provider, group and blob. */
    void finish() {
        replay.balances(balances);
        view(new Treasury.GetBooks());
        view(new Treasury.GetVaultBalance());
        view(new StorageProviderRegistry.GetProviderAddresses(0, 1000))
                .value()
                .forEach(account -> view(new StorageProviderRegistry.GetProvider(account)));
        LongStream.range(0, peek(new PlacementGroupRegistry.GetNumberOfPlacementGroups()))
                .forEach(id -> {
                    view(new PlacementGroupRegistry.GetGroup(id));
                    view(new Shelves.GetStock(id));
                });
        view(new FeeStream.GetAdvance());
        LongStream.range(0, blobs).forEach(id -> view(new BlobMetadata.GetBlob(id)));
    }

    private <T> Result<T> attempt(Object function, Supplier<T> body) {
        try {
            Result<T> result = new Result<>(body.get(), null);
            seen.add(function.getClass());
            return result;
        } catch (Abort abort) {
            ContractError error =
                    ContractError.in(abort.getMessage(), Localnet.CONTRACT).orElseThrow(() -> abort);
            seen.add(error);
            return new Result<>(null, error);
        }
    }

    private Map<Address, Long> changedBalances(Address sender) {
        balances.putIfAbsent(sender, 0L);
        Map<Address, Long> changed = new LinkedHashMap<>();
        balances.replaceAll((owner, was) -> {
            long held = Assets.balance(state, asset(), owner);
            if (held != was || owner.equals(sender)) {
                changed.put(owner, held);
            }
            return held;
        });
        return changed;
    }

    private void checkThatMoneyIsConserved() {
        Treasury.Books books = peek(new Treasury.GetBooks());
        long outside = balances.values().stream().mapToLong(Long::longValue).sum();
        assertThat(outside + books.total().nanos())
                .as("accounts and books together")
                .isEqualTo(minted);
        if (outside != minted) {
            assertThat(peek(new Treasury.GetVaultBalance())).as("the vault").isEqualTo(books.total());
        }
        assertThat(peek(new StorageProviderRegistry.GetProviderAddresses(0, 1000)).stream()
                        .map(account -> peek(new StorageProviderRegistry.GetProvider(account))
                                .orElseThrow()
                                .stake())
                        .reduce(Amount.ZERO, Amount::plus))
                .as("the providers' stakes")
                .isEqualTo(books.stakes());
        assertThat(LongStream.range(0, blobs)
                        .boxed()
                        .flatMap(id -> peek(new BlobMetadata.GetBlob(id)).stream())
                        .map(BlobMetadata.Blob::prepaid)
                        .reduce(Amount.ZERO, Amount::plus))
                .as("the blobs' prepaid fees")
                .isEqualTo(books.prepaid().plus(peek(new FeeStream.GetAdvance())));
        assertThat(keys.values().stream()
                        .map(key -> peek(new Earnings.GetEarnings(key.address())))
                        .reduce(Amount.ZERO, Amount::plus))
                .as("the rewards not yet taken")
                .isEqualTo(books.rewards());
        assertThat(LongStream.range(0, channels)
                        .boxed()
                        .flatMap(id -> peek(new PaymentChannels.GetChannel(id)).stream())
                        .map(channel -> channel.deposit().minus(channel.redeemed()))
                        .reduce(Amount.ZERO, Amount::plus))
                .as("the channels' deposits")
                .isEqualTo(books.escrowed());
    }
}
