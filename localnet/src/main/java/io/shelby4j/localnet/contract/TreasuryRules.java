package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.INSUFFICIENT_FUNDS;
import static io.shelby4j.localnet.vm.Abort.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.contract.Treasury.Books;
import io.shelby4j.chain.contract.Treasury.GetBooks;
import io.shelby4j.chain.contract.Treasury.GetVaultBalance;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.localnet.vm.Assets;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;

/** {@code treasury.move}. */
final class TreasuryRules {
    private static final Cell<Books> BOOKS =
            new Cell<>("books", Books.class, new Books(Amount.ZERO, Amount.ZERO, Amount.ZERO, Amount.ZERO));
    private static final byte[] NAMED_OBJECT_SCHEME = {(byte) 0xfe};

    private TreasuryRules() {}

    static void publish(Functions functions) {
        functions.view(GetBooks.class, (run, _) -> BOOKS.get(run));
        functions.view(GetVaultBalance.class, (run, _) -> new Amount(Assets.balance(run, asset(run), vault(run))));
    }

    static void takeStake(Execution run, Amount stake) {
        collect(run, stake);
        Books books = BOOKS.get(run);
        BOOKS.set(run, new Books(books.stakes().plus(stake), books.prepaid(), books.earned(), books.escrowed()));
    }

    static void returnStake(Execution run, Address to, Amount stake) {
        Books books = BOOKS.get(run);
        BOOKS.set(run, new Books(books.stakes().minus(stake), books.prepaid(), books.earned(), books.escrowed()));
        pay(run, to, stake);
    }

    static void prepay(Execution run, Amount fee) {
        collect(run, fee);
        Books books = BOOKS.get(run);
        BOOKS.set(run, new Books(books.stakes(), books.prepaid().plus(fee), books.earned(), books.escrowed()));
    }

    static void earn(Execution run, Amount fee) {
        Books books = BOOKS.get(run);
        BOOKS.set(
                run,
                new Books(
                        books.stakes(),
                        books.prepaid().minus(fee),
                        books.earned().plus(fee),
                        books.escrowed()));
    }

    static void refund(Execution run, Address to, Amount fee) {
        Books books = BOOKS.get(run);
        BOOKS.set(run, new Books(books.stakes(), books.prepaid().minus(fee), books.earned(), books.escrowed()));
        pay(run, to, fee);
    }

    static void escrow(Execution run, Amount deposit) {
        collect(run, deposit);
        Books books = BOOKS.get(run);
        BOOKS.set(
                run,
                new Books(
                        books.stakes(),
                        books.prepaid(),
                        books.earned(),
                        books.escrowed().plus(deposit)));
    }

    static void release(Execution run, Address to, Amount amount) {
        Books books = BOOKS.get(run);
        BOOKS.set(
                run,
                new Books(
                        books.stakes(),
                        books.prepaid(),
                        books.earned(),
                        books.escrowed().minus(amount)));
        pay(run, to, amount);
    }

    private static void collect(Execution run, Amount amount) {
        Asset asset = asset(run);
        require(run, Assets.balance(run, asset, run.sender()) >= amount.nanos(), INSUFFICIENT_FUNDS);
        Assets.transfer(run, asset, run.sender(), vault(run), amount.nanos());
    }

    private static void pay(Execution run, Address to, Amount amount) {
        Assets.transfer(run, asset(run), vault(run), to, amount.nanos());
    }

    private static Asset asset(Execution run) {
        return ConfigRules.settings(run).asset();
    }

    private static Address vault(Execution run) {
        return Address.of(Sha3.of(run.deployment().contract().toBytes(), "vault".getBytes(UTF_8), NAMED_OBJECT_SCHEME));
    }
}
