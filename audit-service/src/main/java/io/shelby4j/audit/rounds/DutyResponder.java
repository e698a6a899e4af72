package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Duties.AnswerDuty;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Answers what the contract asks of this operator's providers, and drops the kept answers that it can no longer ask for. */
final class DutyResponder {
    private static final Logger log = LoggerFactory.getLogger(DutyResponder.class);
    private static final int SENDS_AT_ONCE = 16;
    private static final Answer NOTHING = new Answer(0, Bytes.EMPTY, Bytes.EMPTY);

    private final OwnProviders providers;
    private final ShelbyContract contract;
    private final Catalog catalog;
    private final ChallengeResponder responder;
    private final AnswerStore store;
    private final PolledGauge unanswered;
    private int lastUnanswered;

    DutyResponder(
            OwnProviders providers,
            ShelbyContract contract,
            Catalog catalog,
            ChallengeResponder responder,
            AnswerStore store,
            MeterRegistry meters) {
        this.providers = providers;
        this.contract = contract;
        this.catalog = catalog;
        this.responder = responder;
        this.store = store;
        this.unanswered = new PolledGauge(meters, "shelby.audit.unanswered.duties");
    }

    /** Asking for a chunk that is missing puts its blob first in line for repair, so a later round finds it. */
    void answerAll() {
        List<Duty> open = requireNonNull(catalog.audits()
                .dutiesOf(providers.all().stream().map(OwnProvider::address).toList())
                .collectList()
                .block());
        Set<Object> lacking = new HashSet<>();
        List<Mono<Boolean>> sends = new ArrayList<>();
        for (Duty duty : open) {
            // Many challenges may fall on one missing chunk.
            Object needs = duty.isOwn()
                    ? List.of(
                            duty.provider(), duty.sample().blob(), duty.sample().chunkset())
                    : duty;
            if (!lacking.contains(needs)) {
                answer(duty).ifPresentOrElse(answer -> sends.add(send(duty, answer)), () -> lacking.add(needs));
            }
        }
        long sent = requireNonNull(Flux.merge(Flux.fromIterable(sends), SENDS_AT_ONCE)
                .filter(Boolean::booleanValue)
                .count()
                .block());
        int left = open.size() - (int) sent;
        if (left > lastUnanswered) {
            log.warn("{} duties cannot be answered yet. Each that is still open when it is due costs stake", left);
        }
        lastUnanswered = left;
        unanswered.set(left);
    }

    /** The chain itself is asked for the duties: a catalog that is being rebuilt would show none. */
    void forgetOldAnswers() {
        long epoch = requireNonNull(contract.view(new GetEpoch()).block()).number();
        List<Duty> open = requireNonNull(Flux.fromIterable(providers.all())
                .concatMap(provider -> contract.view(new GetDuties(provider.address())))
                .flatMapIterable(duties -> duties)
                .collectList()
                .block());
        store.forgetBefore(epoch - 1, open);
    }

    private Optional<Answer> answer(Duty duty) {
        Challenge challenge = duty.sample().toChallenge();
        BlobRecord blob = catalog.blob(challenge.blob()).block();
        if (blob == null) {
            return Optional.empty();
        }
        if (blob.state().ended()) {
            return Optional.of(NOTHING);
        }
        return duty.isOwn()
                ? responder.answer(provider(duty), duty.epoch(), 0, new Challenges.Drawn(challenge, blob))
                : store.find(duty);
    }

    /** The catalog may not have seen an earlier answer yet. */
    private Mono<Boolean> send(Duty duty, Answer answer) {
        return provider(duty)
                .account()
                .send(new AnswerDuty(duty.id(), answer.proof(), answer.signature()))
                .thenReturn(true)
                .onErrorReturn(ContractAbort.is(ContractError.DUTY_NOT_FOUND), true)
                .doOnError(failure ->
                        log.warn("{} could not answer duty {}: {}", provider(duty), duty.id(), failure.getMessage()))
                .onErrorReturn(ChainException.class, false);
    }

    private OwnProvider provider(Duty duty) {
        return providers.find(duty.provider()).orElseThrow();
    }
}
