package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.Duties.SubmitEvidence;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.Parallel;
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

/**
 * Does the auditing work of this operator's providers. In each round it verifies answers and submits evidence of forged
 * ones, and at the end of the epoch it posts the scoreboards.
 */
final class Auditor {
    private static final Logger log = LoggerFactory.getLogger(Auditor.class);
    private static final int TRIES_PER_ROUND = 4;
    private static final int MAX_CONCURRENT_SENDS = 16;
    private static final Duration MIN_VERIFY_TIMEOUT = Duration.ofSeconds(10);

    private final OwnProviders providers;
    private final AnswerVerifier answerVerifier;
    /** The scoreboards that have been posted in the current step of the epoch. */
    private final Map<Address, PostScoreboard> posted = new ConcurrentHashMap<>();

    private final Set<Address> accused = new HashSet<>();
    private List<Long> step = List.of();
    private Instant nextTry = Instant.MAX;

    Auditor(OwnProviders providers, AnswerVerifier answerVerifier) {
        this.providers = providers;
        this.answerVerifier = answerVerifier;
    }

    /** Does nothing unless a new round has begun, or an earlier attempt was incomplete and it is time to try again. */
    void auditIfDue(RunningEpoch running, Instant now, Duration round) {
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

        // Slow auditees may use up half a round, which leaves the other half for posting the scoreboards.
        boolean missing = answerVerifier.verify(
                running, auditees, Collections.max(List.of(round.dividedBy(2), MIN_VERIFY_TIMEOUT)));
        boolean reported = running.epoch().step() != Epochs.REPORTING
                || !Parallel.map(own, MAX_CONCURRENT_SENDS, seated -> report(running, seated))
                        .contains(false);
        answerVerifier.takeEvidence().stream()
                .filter(evidence -> accused.add(evidence.provider()))
                .forEach(evidence -> submitEvidence(own.getFirst(), evidence));
        if (!missing && reported) {
            nextTry = Instant.MAX;
        }
    }

    /** Posts a scoreboard, again if a late answer has changed it. Returns whether the chain has the latest version. */
    private boolean report(RunningEpoch running, Seated auditor) {
        PostScoreboard scoreboard = new PostScoreboard(
                running.number(),
                running.auditeesOf(auditor).stream().map(answerVerifier::marks).toList());
        if (scoreboard.rows().stream().allMatch(Bytes::isEmpty) || scoreboard.equals(posted.get(auditor.provider()))) {
            return true;
        }
        try {
            account(auditor).send(scoreboard);
            posted.put(auditor.provider(), scoreboard);
            return true;
        } catch (ChainException e) {
            log.warn(
                    "Provider {} could not post its scoreboard: {}",
                    auditor.provider().brief(),
                    e.getMessage());
            return false;
        }
    }

    private void submitEvidence(Seated reporter, SubmitEvidence evidence) {
        try {
            account(reporter).send(evidence);
            log.info(
                    "Provider {} signed a wrong sample, and has been ejected",
                    evidence.provider().brief());
        } catch (ContractAbort e) {
            // This error means that another auditor has already reported the provider.
            if (e.error() != ContractError.NO_EVIDENCE) {
                throw e;
            }
        }
    }

    private BlockingAccount account(Seated seated) {
        return providers.find(seated.provider()).orElseThrow().account();
    }
}
