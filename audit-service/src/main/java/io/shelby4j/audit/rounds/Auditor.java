package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.Duties.SubmitEvidence;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Takes this operator's providers through an epoch as auditors: checks in each round, evidence, and the scoreboards. */
final class Auditor {
    private static final Logger log = LoggerFactory.getLogger(Auditor.class);
    private static final int TRIES_PER_ROUND = 4;
    private static final int SENDS_AT_ONCE = 16;
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(10);

    private final OwnProviders providers;
    private final AnswerVerifier answerVerifier;
    /** In the epoch and step last seen. */
    private final Map<Address, PostScoreboard> posted = new ConcurrentHashMap<>();

    private final Set<Address> accused = new HashSet<>();
    private List<Long> step = List.of();
    private Instant nextTry = Instant.MAX;

    Auditor(OwnProviders providers, AnswerVerifier answerVerifier) {
        this.providers = providers;
        this.answerVerifier = answerVerifier;
    }

    /** Does nothing unless a round has opened, or something was missing and it is time to ask again. */
    void attend(RunningEpoch running, Instant now, Duration round) {
        List<Long> current = List.of(running.number(), running.epoch().step());
        if (!current.equals(step)) {
            step = current;
            posted.clear();
            accused.clear();
        } else if (now.isBefore(nextTry)) {
            return;
        }
        nextTry = now.plus(round.dividedBy(TRIES_PER_ROUND));
        List<Seated> own = running.seats().stream()
                .filter(seated -> providers.find(seated.provider()).isPresent())
                .toList();
        Set<Seated> auditees = own.stream()
                .flatMap(seated -> running.auditeesOf(seated).stream())
                .collect(Collectors.toSet());

        // Slow peers may use up half a round, which leaves the other half for the scoreboards.
        boolean missing =
                answerVerifier.examine(running, auditees, Collections.max(List.of(round.dividedBy(2), LEAST_PATIENCE)));
        boolean reported = running.epoch().step() != Epochs.REPORTING
                || requireNonNull(Flux.fromIterable(own)
                        .flatMap(seated -> report(running, seated), SENDS_AT_ONCE)
                        .reduce(true, Boolean::logicalAnd)
                        .block());
        answerVerifier.takeEvidence().stream()
                .filter(evidence -> accused.add(evidence.provider()))
                .forEach(evidence -> accuse(own.getFirst(), evidence));
        if (!missing && reported) {
            nextTry = Instant.MAX;
        }
    }

    /** Posts again if a late answer has changed the scoreboard. Gives whether the chain has the latest. */
    private Mono<Boolean> report(RunningEpoch running, Seated auditor) {
        PostScoreboard scoreboard = new PostScoreboard(
                running.number(),
                running.auditeesOf(auditor).stream().map(answerVerifier::marks).toList());
        if (scoreboard.rows().stream().allMatch(Bytes::isEmpty) || scoreboard.equals(posted.get(auditor.provider()))) {
            return Mono.just(true);
        }
        return account(auditor)
                .send(scoreboard)
                .doOnSuccess(_ -> posted.put(auditor.provider(), scoreboard))
                .thenReturn(true)
                .doOnError(failure -> log.warn(
                        "Provider {} could not post its scoreboard: {}",
                        auditor.provider().brief(),
                        failure.getMessage()))
                .onErrorReturn(ChainException.class, false);
    }

    /** Another auditor may have been quicker. */
    private void accuse(Seated reporter, SubmitEvidence evidence) {
        account(reporter)
                .send(evidence)
                .doOnSuccess(_ -> log.info(
                        "Provider {} signed a wrong sample, and has been ejected",
                        evidence.provider().brief()))
                .onErrorComplete(ContractAbort.is(ContractError.NO_EVIDENCE))
                .block();
    }

    private ShelbyAccount account(Seated seated) {
        return providers.find(seated.provider()).orElseThrow().account();
    }
}
