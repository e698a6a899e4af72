package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Amount;

/** The money that the contract holds. */
@MoveModule
public interface Treasury {
    /**
     * The vault's balance, divided by purpose.
     *
     * @param prepaid storage fees that are not yet earned
     * @param earned storage fees that the current epoch will distribute
     * @param escrowed channel deposits that are not yet redeemed or returned
     * @param rewards rewards that providers have not yet withdrawn
     * @param forfeited slashed stakes, and the fees forfeited through low scores
     */
    record Books(Amount stakes, Amount prepaid, Amount earned, Amount escrowed, Amount rewards, Amount forfeited) {
        public Amount total() {
            return stakes.plus(prepaid)
                    .plus(earned)
                    .plus(escrowed)
                    .plus(rewards)
                    .plus(forfeited);
        }
    }

    record GetBooks() implements View<Books> {}

    record GetVaultBalance() implements View<Amount> {}
}
