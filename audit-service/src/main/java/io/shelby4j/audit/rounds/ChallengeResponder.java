package io.shelby4j.audit.rounds;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import io.shelby4j.provider.ProviderException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Answers the challenges of this operator's providers, to whoever asks. An answer is read from the disk once, however
 * many ask. None is given once its epoch is over, so an auditor that has not kept it cannot come back for it.
 */
final class ChallengeResponder {
    private static final Logger log = LoggerFactory.getLogger(ChallengeResponder.class);
    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);
    private static final int READS_AT_ONCE = 4;
    /** Some 40 MB. */
    private static final int MAX_CACHED = 20_000;

    private static final Duration SILENCE = Duration.ofSeconds(1);
    private static final Duration ANSWER_LIFETIME = Duration.ofHours(1);

    private final OwnProviders providers;
    private final RunningEpoch.Watch epochs;
    private final Deployment deployment;
    private final AsyncCache<Question, Optional<Answer>> answers = Caffeine.newBuilder()
            .maximumSize(MAX_CACHED)
            .expireAfter(Expiry.<Question, Optional<Answer>>creating(
                    (_, answer) -> answer.isPresent() ? ANSWER_LIFETIME : SILENCE))
            .executor(Thread::startVirtualThread)
            .buildAsync();

    private record Question(long epoch, int seat, int number) {}

    ChallengeResponder(OwnProviders providers, RunningEpoch.Watch epochs, Deployment deployment) {
        this.providers = providers;
        this.epochs = epochs;
        this.deployment = deployment;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(
                        "/v1/audits/{provider}/{epoch:\\d{1,18}}/{from:\\d{1,9}}",
                        request -> blocking(epochs::now)
                                .flatMap(running -> serve(request, running))
                                .onErrorResume(
                                        IllegalArgumentException.class,
                                        bad -> refuse(HttpStatus.BAD_REQUEST, String.valueOf(bad.getMessage()))))
                .build();
    }

    /**
     * Empty if the chunk is missing or rotten, or its storage service is away. A wrong sample is never signed, since that
     * would be evidence against the provider; silence costs only a part of one epoch's reward.
     */
    Optional<Answer> answer(OwnProvider provider, long epoch, int number, Challenges.Drawn drawn) {
        Challenge challenge = drawn.challenge();
        return provider.prove(
                        drawn.blob(),
                        challenge.slot(),
                        new ChunkRead(challenge.chunkset(), List.of(challenge.range()), true))
                .doOnError(
                        ProviderException.class,
                        failure -> log.debug("{} could not be read: {}", provider, failure.getMessage()))
                .onErrorComplete(ProviderException.class)
                .blockOptional()
                .map(proof -> new Answer(
                        number,
                        Bytes.of(proof),
                        Bytes.of(provider.key().sign(challenge.message(deployment, epoch, proof)))));
    }

    private Mono<ServerResponse> serve(ServerRequest request, Optional<RunningEpoch> now) {
        Address address = Address.of(request.pathVariable("provider"));
        long epoch = Long.parseLong(request.pathVariable("epoch"));
        int from = Integer.parseInt(request.pathVariable("from"));
        RunningEpoch running = now.filter(found -> found.number() == epoch).orElse(null);
        if (running == null) {
            return refuse(HttpStatus.CONFLICT, "epoch " + epoch + " is not running here");
        }
        OwnProvider provider = providers.find(address).orElse(null);
        Seated seated = running.seatOf(address).orElse(null);
        if (provider == null || seated == null) {
            return refuse(HttpStatus.NOT_FOUND, address + " is not served here, or has no seat in this epoch");
        }
        return Flux.range(from, Math.clamp(running.drawnFor(seated) - from, 0, AnswerPage.PAGE))
                .flatMapSequential(
                        number -> Mono.fromFuture(
                                answers.get(
                                        new Question(epoch, seated.number(), number),
                                        _ -> running.challenge(seated, number)
                                                .flatMap(drawn -> answer(provider, epoch, number, drawn))),
                                true),
                        READS_AT_ONCE)
                .flatMapIterable(answer -> answer.stream().toList())
                .collectList()
                .flatMap(found -> ServerResponse.ok()
                        .contentType(MediaType.APPLICATION_OCTET_STREAM)
                        .bodyValue(new AnswerPage(found).toBytes()))
                .onErrorResume(
                        IllegalStateException.class,
                        over -> refuse(HttpStatus.CONFLICT, String.valueOf(over.getMessage())));
    }

    private static <T> Mono<T> blocking(Callable<T> work) {
        return Mono.fromCallable(work).subscribeOn(VIRTUAL_THREADS);
    }

    private static Mono<ServerResponse> refuse(HttpStatus status, String reason) {
        return ServerResponse.status(status).contentType(MediaType.TEXT_PLAIN).bodyValue(reason + "\n");
    }
}
