package io.shelby4j.audit.rounds;

import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.audit.rounds.AnswerStore.VerifiedAnswer;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.contract.Duties.SubmitEvidence;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges.Drawn;
import io.shelby4j.protocol.audit.Marks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Verifies the answers of the providers that this operator's providers audit. Each answer is verified once, however
 * many of the operator's providers audit its sender.
 */
final class AnswerVerifier {
    private static final Logger log = LoggerFactory.getLogger(AnswerVerifier.class);

    private final PeerAuditClient peers;
    private final AnswerStore store;
    private final Deployment deployment;
    /**
     * Limits how many database connections verification uses. A permit is never held while waiting for another
     * operator.
     */
    private final Semaphore databasePermits = new Semaphore(2);
    /**
     * For each auditee in the current epoch, the challenges that count as passed: those whose answer is stored, and the
     * void ones.
     */
    private final Map<Address, BitSet> passed = new ConcurrentHashMap<>();

    private final Map<Address, SubmitEvidence> forgeries = new ConcurrentHashMap<>();
    private long epoch;

    AnswerVerifier(PeerAuditClient peers, AnswerStore store, Deployment deployment) {
        this.peers = peers;
        this.store = store;
        this.deployment = deployment;
    }

    /** Asks each auditee for the answers that it has not passed yet, and returns whether any are still missing. */
    boolean verify(RunningEpoch running, Collection<Seated> auditees, Duration timeout) {
        if (epoch != running.number()) {
            epoch = running.number();
            passed.clear();
        }
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Callable<Boolean>> tasks = auditees.stream()
                    .<Callable<Boolean>>map(auditee -> () -> verify(running, auditee))
                    .toList();
            List<Future<Boolean>> results = threads.invokeAll(tasks, timeout.toNanos(), TimeUnit.NANOSECONDS);
            results.stream()
                    .filter(result -> result.state() == Future.State.FAILED)
                    .findFirst()
                    .ifPresent(failed -> log.warn(
                            "Could not check a peer: {}", failed.exceptionNow().toString()));
            return !results.stream().allMatch(result -> result.state() == Future.State.SUCCESS && result.resultNow());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while checking peers", e);
        }
    }

    Bytes marks(Seated auditee) {
        return Bytes.of(Marks.encode(passed.getOrDefault(auditee.provider(), new BitSet())));
    }

    /** Returns the signed wrong answers found since the last call, at most one for each provider. */
    List<SubmitEvidence> takeEvidence() {
        List<SubmitEvidence> found = List.copyOf(forgeries.values());
        forgeries.clear();
        return found;
    }

    /** Returns whether the auditee has passed every challenge that has been drawn so far. */
    private boolean verify(RunningEpoch running, Seated auditee) throws InterruptedException {
        int drawn = running.drawnFor(auditee);
        if (drawn == 0) {
            return true;
        }
        BitSet marks =
                passed.computeIfAbsent(auditee.provider(), provider -> store.storedNumbers(running.number(), provider));
        boolean reachable = true;
        for (int from = marks.nextClearBit(0); from < drawn; from = marks.nextClearBit(from + AnswerPage.PAGE)) {
            Optional<List<Answer>> page =
                    reachable ? peers.fetch(auditee.provider(), running.number(), from) : Optional.empty();
            // An unreachable auditee is not asked again, but the loop goes on to mark its void challenges as passed.
            reachable = page.isPresent();
            Map<Integer, Answer> answers = new HashMap<>();
            page.orElse(List.of()).forEach(answer -> answers.put(answer.number(), answer));
            databasePermits.acquire();
            try {
                verifyPage(
                        running,
                        auditee,
                        IntStream.range(from, Math.min(drawn, from + AnswerPage.PAGE)),
                        answers,
                        marks);
            } finally {
                databasePermits.release();
            }
        }
        return marks.nextClearBit(0) >= drawn;
    }

    private void verifyPage(
            RunningEpoch running, Seated auditee, IntStream numbers, Map<Integer, Answer> answers, BitSet marks) {
        List<VerifiedAnswer> verified = new ArrayList<>();
        numbers.filter(number -> !marks.get(number)).forEach(number -> {
            Drawn drawn = running.challenge(auditee, number).orElse(null);
            Answer answer = answers.get(number);
            if (drawn == null) {
                marks.set(number);
            } else if (answer != null && isValid(running.number(), auditee, drawn, answer)) {
                verified.add(new VerifiedAnswer(drawn.challenge(), answer));
            }
        });
        store.save(running.number(), auditee.provider(), verified);
        verified.forEach(stored -> marks.set(stored.answer().number()));
    }

    private boolean isValid(long number, Seated auditee, Drawn drawn, Answer answer) {
        byte[] proof = answer.proof().toArray();
        Challenge challenge = drawn.challenge();
        if (!auditee.key()
                .verifies(
                        challenge.message(deployment, number, proof),
                        answer.signature().toArray())) {
            return false;
        }
        boolean proved = challenge.isProvedBy(proof, drawn.blob());
        if (!proved && proof.length <= AnswerPage.MAX_BYTES / AnswerPage.PAGE) {
            forgeries.putIfAbsent(
                    auditee.provider(),
                    SubmitEvidence.of(auditee.provider(), number, challenge, answer.proof(), answer.signature()));
        }
        return proved;
    }
}
