package io.shelby4j.localnet.vm;

import io.shelby4j.chain.contract.AptosAccount;
import io.shelby4j.chain.contract.Coin;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.protocol.Address;

/** Balances of APT and other fungible assets, and the functions of Aptos's framework that move them. */
public final class Assets {
    private static final Table<Holding, Long> BALANCES = Table.ofResources("balances", Holding.class, Long.class);

    private record Holding(Address owner, Asset asset) {}

    private Assets() {}

    public static void publish(Functions functions) {
        functions.entry(
                AptosAccount.Transfer.class,
                (run, call) -> transfer(run, Asset.GAS, run.sender(), call.to(), call.amount()));
        functions.entry(
                AptosAccount.TransferCoins.class,
                (run, call) -> transfer(run, Asset.GAS, run.sender(), call.to(), call.amount()));
        functions.entry(
                Coin.Transfer.class, (run, call) -> transfer(run, Asset.GAS, run.sender(), call.to(), call.amount()));
        functions.entry(
                PrimaryFungibleStore.Transfer.class,
                (run, call) -> transfer(run, call.asset(), run.sender(), call.to(), call.amount()));
        functions.view(Coin.Balance.class, (run, view) -> balance(run, Asset.GAS, view.owner()));
        functions.view(PrimaryFungibleStore.Balance.class, (run, view) -> balance(run, view.asset(), view.owner()));
    }

    public static long balance(State state, Asset asset, Address owner) {
        return BALANCES.find(state, new Holding(owner, asset)).orElse(0L);
    }

    /** An asset's whole supply fits a signed long, so no balance can overflow. */
    public static void mint(Changes changes, Asset asset, Address to, long amount) {
        BALANCES.put(changes, new Holding(to, asset), Math.addExact(balance(changes, asset, to), amount));
    }

    public static void burn(Changes changes, Asset asset, Address from, long amount) {
        long held = balance(changes, asset, from);
        if (Long.compareUnsigned(held, amount) < 0) {
            throw Abort.insufficientBalance();
        }
        BALANCES.put(changes, new Holding(from, asset), held - amount);
    }

    public static void transfer(Changes changes, Asset asset, Address from, Address to, long amount) {
        burn(changes, asset, from, amount);
        mint(changes, asset, to, amount);
    }
}
