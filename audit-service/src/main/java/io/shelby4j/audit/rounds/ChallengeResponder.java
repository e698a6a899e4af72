package io.shelby4j.audit.rounds;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.Parallel;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import io.shelby4j.provider.ProviderException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Produces the signed answers to the challenges of this operator's providers. Answers are cached, so each is read from
 * the volume once, however many auditors ask for it.
 */
final class ChallengeResponder {
    private static final Logger log = LoggerFactory.getLogger(ChallengeResponder.class);

    private static final int MAX_CONCURRENT_READS = 4;
    /** This many answers take about 40 MB. */
    private static final int MAX_CACHED = 20_000;

    private static final Duration MISSING_ANSWER_LIFETIME = Duration.ofSeconds(1);
    private static final Duration ANSWER_LIFETIME = Duration.ofHours(1);

    private final Deployment deployment;
    private final AsyncCache<CacheKey, Optional<Answer>> answers = Caffeine.newBuilder()
            .maximumSize(MAX_CACHED)
            .expireAfter(Expiry.<CacheKey, Optional<Answer>>creating(
                    (_, answer) -> answer.isPresent() ? ANSWER_LIFETIME : MISSING_ANSWER_LIFETIME))
            .executor(Thread::startVirtualThread)
            .buildAsync();

    private record CacheKey(long epoch, int seat, int number) {}

    ChallengeResponder(Deployment deployment) {
        this.deployment = deployment;
    }

    /**
     * Returns the answers to the page of challenges that starts at {@code from}. Void challenges, and those that cannot be
     * answered, are left out.
     *
     * @throws IllegalStateException if the epoch has ended meanwhile
     */
    AnswerPage page(RunningEpoch running, OwnProvider provider, Seated seated, int from) {
        int count = Math.clamp(running.drawnFor(seated) - from, 0, AnswerPage.PAGE);
        List<Integer> numbers = IntStream.range(from, from + count).boxed().toList();
        return new AnswerPage(
                Parallel.map(numbers, MAX_CONCURRENT_READS, number -> cachedAnswer(running, provider, seated, number))
                        .stream()
                        .flatMap(Optional::stream)
                        .toList());
    }

    /** The cache reads on its own thread, so interrupting one request does not fail others that want the same answer. */
    private Optional<Answer> cachedAnswer(RunningEpoch running, OwnProvider provider, Seated seated, int number) {
        try {
            return answers.get(
                            new CacheKey(running.number(), seated.number(), number),
                            _ -> running.challenge(seated, number)
                                    .flatMap(drawn -> answer(provider, running.number(), number, drawn)))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /**
     * Returns nothing if the chunk is missing or corrupt, or if its storage service does not answer. A wrong sample is
     * never signed, because that would be evidence for ejecting the provider, while a missing answer costs only part of
     * one epoch's reward.
     */
    Optional<Answer> answer(OwnProvider provider, long epoch, int number, Challenges.Drawn drawn) {
        Challenge challenge = drawn.challenge();
        ChunkRead read = new ChunkRead(challenge.chunkset(), List.of(challenge.range()), true);
        try {
            return provider.prove(drawn.blob(), challenge.slot(), read)
                    .map(proof -> new Answer(
                            number,
                            Bytes.of(proof),
                            Bytes.of(provider.key().sign(challenge.message(deployment, epoch, proof)))));
        } catch (ProviderException e) {
            log.debug("{} could not be read: {}", provider, e.getMessage());
            return Optional.empty();
        }
    }
}
