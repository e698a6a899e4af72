package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.INVALID_READ_TERMS;
import static io.shelby4j.localnet.contract.ConfigRules.within;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.ReadTerms.GetTerms;
import io.shelby4j.chain.contract.ReadTerms.SetTerms;
import io.shelby4j.chain.contract.ReadTerms.Terms;
import io.shelby4j.chain.contract.ReadTerms.TermsChangedEvent;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Amount;
import java.time.Duration;

/** Mirrors {@code read_terms.move}. */
final class ReadTermsRules {
    private static final long DOLLAR = Amount.ofDollars(1).nanos();
    private static final long HOUR = Micros.of(Duration.ofHours(1));
    private static final int LEAST_WINDOW_CHUNKS = 128;
    private static final Cell<Terms> TERMS = new Cell<>(
            "read_terms", Terms.class, new Terms(new Amount(10_000), new Amount(5_000_000), 30, Duration.ofDays(1)));

    private ReadTermsRules() {}

    static void publish(Functions functions) {
        functions.entry(SetTerms.class, ReadTermsRules::setTerms);
        functions.view(GetTerms.class, (run, _) -> terms(run));
    }

    static Terms terms(Execution run) {
        return TERMS.get(run);
    }

    private static void setTerms(Execution run, SetTerms call) {
        ConfigRules.asAdmin(run);
        require(
                run,
                within(call.chunkPrice(), 1, DOLLAR)
                        && within(call.creditWindow(), LEAST_WINDOW_CHUNKS * call.chunkPrice(), 1000 * DOLLAR)
                        && within(call.cacheSharePercent(), 0, 100)
                        && within(Micros.of(call.closeNotice()), HOUR, 720 * HOUR),
                INVALID_READ_TERMS);
        Terms terms = new Terms(
                new Amount(call.chunkPrice()),
                new Amount(call.creditWindow()),
                call.cacheSharePercent(),
                call.closeNotice());
        TERMS.set(run, terms);
        AuditTermsRules.checkIncentives(run);
        run.emit(new TermsChangedEvent(terms));
    }
}
