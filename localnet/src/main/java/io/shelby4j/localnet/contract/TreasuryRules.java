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
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;

/** Mirrors {@code treasury.move}. */
final class TreasuryRules {
    private static final byte[] NAMED_OBJECT_SCHEME = {(byte) 0xfe};

    private static final Table<Book, Amount> BOOKS = Table.ofResources("books", Book.class, Amount.class);

    /** The accounts into which the vault's balance is divided, which {@link Books} describes. */
    enum Book {
        STAKES,
        PREPAID,
        EARNED,
        ESCROWED,
        REWARDS,
        FORFEITED
    }

    private TreasuryRules() {}

    static void publish(Functions functions) {
        functions.view(GetBooks.class, (run, _) -> books(run));
        functions.view(GetVaultBalance.class, (run, _) -> new Amount(Assets.balance(run, asset(run), vault(run))));
    }

    static Books books(Execution run) {
        return new Books(
                held(run, Book.STAKES),
                held(run, Book.PREPAID),
                held(run, Book.EARNED),
                held(run, Book.ESCROWED),
                held(run, Book.REWARDS),
                held(run, Book.FORFEITED));
    }

    /** Takes an amount from the sender into the vault. */
    static void collect(Execution run, Book book, Amount amount) {
        Asset asset = asset(run);
        require(run, Assets.balance(run, asset, run.sender()) >= amount.nanos(), INSUFFICIENT_FUNDS);
        Assets.transfer(run, asset, run.sender(), vault(run), amount.nanos());
        BOOKS.put(run, book, held(run, book).plus(amount));
    }

    static void pay(Execution run, Book book, Address to, Amount amount) {
        BOOKS.put(run, book, held(run, book).minus(amount));
        Assets.transfer(run, asset(run), vault(run), to, amount.nanos());
    }

    static void move(Execution run, Book from, Book to, Amount amount) {
        BOOKS.put(run, from, held(run, from).minus(amount));
        BOOKS.put(run, to, held(run, to).plus(amount));
    }

    private static Amount held(Execution run, Book book) {
        return BOOKS.find(run, book).orElse(Amount.ZERO);
    }

    private static Asset asset(Execution run) {
        return ConfigRules.settings(run).asset();
    }

    private static Address vault(Execution run) {
        return Address.of(Sha3.of(run.deployment().contract().toBytes(), "vault".getBytes(UTF_8), NAMED_OBJECT_SCHEME));
    }
}
