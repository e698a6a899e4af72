package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.INVALID_AUDIT_TERMS;
import static io.shelby4j.localnet.contract.ConfigRules.within;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.AuditTerms;
import io.shelby4j.chain.contract.AuditTerms.AuditTermsChangedEvent;
import io.shelby4j.chain.contract.AuditTerms.Terms;
import io.shelby4j.chain.contract.Config.Parameters;
import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Incentives;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/** Mirrors {@code audit_terms.move}, and the entry function in {@code epochs.move} that sets the terms. */
final class AuditTermsRules {
    private static final long DOLLAR = Amount.ofDollars(1).nanos();
    private static final Cell<Terms> TERMS = new Cell<>("audit_terms", Terms.class, Terms.of(AuditPolicy.DEFAULT));

    private AuditTermsRules() {}

    static void publish(Functions functions) {
        functions.entry(SetAuditTerms.class, AuditTermsRules::set);
        functions.view(AuditTerms.GetTerms.class, (run, _) -> TERMS.get(run));
    }

    static AuditPolicy policy(Execution run) {
        return TERMS.get(run).toPolicy();
    }

    /** Refuses the configuration that the call has just stored, if it breaks an inequality. */
    static void checkIncentives(Execution run) {
        Parameters parameters = ConfigRules.parameters(run);
        List<Incentives.Flaw> flaws = Incentives.flaws(
                policy(run),
                parameters.storagePrice(),
                parameters.providerStake(),
                parameters.maxSlotBytes(),
                ReadTermsRules.terms(run).chunkPrice());
        // When several inequalities fail, report the same one as the Move contract, which checks the price of reads
        // last.
        flaws.stream()
                .min(Comparator.comparing(Incentives.Flaw.FETCHING_PROFITABLE::equals))
                .ifPresent(flaw -> {
                    throw Abort.of(run, ContractError.valueOf(flaw.name()));
                });
    }

    private static void set(Execution run, SetAuditTerms call) {
        ConfigRules.asAdmin(run);
        require(
                run,
                within(Micros.of(call.epochLength()), Micros.of(Duration.ofSeconds(1)), Micros.of(Duration.ofDays(30)))
                        && within(call.auditRate(), 1, 1_000_000_000)
                        && within(call.committeeSize(), 15, 48)
                        && within(call.maxChallenges(), 1, 100)
                        && within(call.auditorChecks(), 1, 16)
                        && within(call.auditorSharePercent(), 1, 50)
                        && within(call.responseEpochs(), 2, 32)
                        && within(call.failurePenalty(), 0, 1_000_000 * DOLLAR)
                        && within(call.falseReportPenalty(), 0, 1_000_000 * DOLLAR)
                        && within(call.storageCost(), 0, 1000 * DOLLAR),
                INVALID_AUDIT_TERMS);
        Terms terms = new Terms(
                call.epochLength(),
                call.auditRate(),
                call.committeeSize(),
                call.maxChallenges(),
                call.auditorChecks(),
                call.auditorSharePercent(),
                call.responseEpochs(),
                new Amount(call.failurePenalty()),
                new Amount(call.falseReportPenalty()),
                new Amount(call.storageCost()));
        TERMS.set(run, terms);
        run.emit(new AuditTermsChangedEvent(terms));
        checkIncentives(run);
    }
}
