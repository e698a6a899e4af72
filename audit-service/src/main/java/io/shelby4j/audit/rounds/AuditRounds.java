package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.contract.Epochs.Epoch;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The work of the worker {@code audit}: it audits the current round, and then advances the epoch if that is due. */
final class AuditRounds {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(30);
    private static final Duration POLICY_CACHE_TIME = Duration.ofSeconds(10);

    private final BlockingContract contract;
    private final BlockingCatalog catalog;
    private final RunningEpoch.Watch epochs;
    private final Auditor auditor;
    private final EpochAdvancer epochAdvancer;
    private final EndpointPublisher endpointPublisher;
    private Duration roundLength = Duration.ZERO;
    private Instant policyExpiresAt = Instant.MIN;

    AuditRounds(
            BlockingContract contract,
            BlockingCatalog catalog,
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

    /**
     * Auditing comes first, so that a service that restarts late in an epoch posts its scoreboards before it ends the
     * epoch.
     */
    void tick() {
        if (!endpointPublisher.publish()) {
            return;
        }
        LedgerHead head = contract.head();
        // A catalog that lags could show a round that has ended, or another audit service's old URL.
        catalog.awaitVersion(head.version(), CATALOG_WAIT);
        Instant now = head.time();
        if (now.isAfter(policyExpiresAt)) {
            roundLength = contract.auditPolicy().roundLength();
            policyExpiresAt = now.plus(POLICY_CACHE_TIME);
        }
        Optional<Epoch> epoch = catalog.audits().epoch();
        epoch.flatMap(epochs::of).ifPresent(running -> auditor.auditIfDue(running, now, roundLength));
        epochAdvancer.advanceIfDue(epoch, now, roundLength);
    }
}
