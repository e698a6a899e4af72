package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.Earnings.EarningsWithdrawnEvent;
import io.shelby4j.chain.contract.Earnings.ForfeitsWithdrawnEvent;
import io.shelby4j.chain.contract.Earnings.GetEarnings;
import io.shelby4j.chain.contract.Earnings.WithdrawEarnings;
import io.shelby4j.chain.contract.Earnings.WithdrawForfeits;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;

/** Mirrors {@code earnings.move}. */
final class EarningsRules {
    private static final Table<Address, Amount> OWED = new Table<>("earnings", Address.class, Amount.class);

    private EarningsRules() {}

    static void publish(Functions functions) {
        functions.entry(WithdrawEarnings.class, (run, _) -> {
            Amount amount = owed(run, run.sender());
            OWED.remove(run, run.sender());
            TreasuryRules.pay(run, Book.REWARDS, run.sender(), amount);
            run.emit(new EarningsWithdrawnEvent(run.sender(), amount));
        });
        functions.entry(WithdrawForfeits.class, (run, _) -> {
            ConfigRules.asAdmin(run);
            Amount amount = TreasuryRules.books(run).forfeited();
            TreasuryRules.pay(run, Book.FORFEITED, run.sender(), amount);
            run.emit(new ForfeitsWithdrawnEvent(run.sender(), amount));
        });
        functions.view(GetEarnings.class, (run, view) -> owed(run, view.account()));
    }

    static void credit(Execution run, Book from, Address account, Amount amount) {
        if (amount.isAbove(Amount.ZERO)) {
            TreasuryRules.move(run, from, Book.REWARDS, amount);
            OWED.put(run, account, owed(run, account).plus(amount));
        }
    }

    private static Amount owed(Execution run, Address account) {
        return OWED.find(run, account).orElse(Amount.ZERO);
    }
}
