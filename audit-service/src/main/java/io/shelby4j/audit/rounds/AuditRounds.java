package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.contract.Epochs.Epoch;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** One look at the epoch: attends to its round, and then moves it on if it is time. */
final class AuditRounds {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(30);
    private static final Duration POLICY_FRESHNESS = Duration.ofSeconds(10);

    private final ShelbyContract contract;
    private final Catalog catalog;
    private final RunningEpoch.Watch epochs;
    private final Auditor auditor;
    private final EpochAdvancer epochAdvancer;
    private final EndpointPublisher endpointPublisher;
    private Duration round = Duration.ZERO;
    private Instant policyStale = Instant.MIN;

    AuditRounds(
            ShelbyContract contract,
            Catalog catalog,
            RunningEpoch.Watch epochs,
            OwnProviders providers,
            AnswerVerifier answerVerifier,
            EndpointPublisher endpointPublisher) {
        this.contract = contract;
        this.catalog = catalog;
        this.epochs = epochs;
        this.auditor = new Auditor(providers, answerVerifier);
        this.epochAdvancer = new EpochAdvancer(providers);
        this.endpointPublisher = endpointPublisher;
    }

    /** In this order, so that a service that comes back late in an epoch reports before it ends it. */
    void tick() {
        if (!endpointPublisher.announce()) {
            return;
        }
        LedgerHead head = requireNonNull(contract.node().head().block());
        // A catalog that is behind would show a round that is over, or an address that a peer has left.
        catalog.awaitVersion(head.version(), CATALOG_WAIT).block();
        Instant now = head.time();
        if (now.isAfter(policyStale)) {
            round = requireNonNull(contract.auditPolicy().block()).roundLength();
            policyStale = now.plus(POLICY_FRESHNESS);
        }
        Optional<Epoch> epoch = catalog.audits().epoch().blockOptional();
        epoch.flatMap(epochs::of).ifPresent(running -> auditor.attend(running, now, round));
        epochAdvancer.advanceIfDue(epoch, now, round);
    }
}
