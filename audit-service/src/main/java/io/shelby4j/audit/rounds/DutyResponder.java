package io.shelby4j.audit.rounds;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.Duties.AnswerDuty;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.Parallel;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the duties that the contract assigns to this operator's providers, and deletes the stored answers that it can
 * no longer ask for.
 */
final class DutyResponder {
    private static final Logger log = LoggerFactory.getLogger(DutyResponder.class);
    private static final int MAX_CONCURRENT_SENDS = 16;
    private static final Answer EMPTY_ANSWER = new Answer(0, Bytes.EMPTY, Bytes.EMPTY);

    private final OwnProviders providers;
    private final BlockingContract contract;
    private final BlockingCatalog catalog;
    private final ChallengeResponder responder;
    private final AnswerStore store;
    private final PolledGauge unanswered;
    private int lastUnanswered;

    private record Reply(Duty duty, Answer answer) {}

    DutyResponder(
            OwnProviders providers,
            BlockingContract contract,
            BlockingCatalog catalog,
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

    /**
     * If a chunk is missing, the attempt to read it marks its blob for urgent repair, so a later round can answer the
     * duty.
     */
    void answerAll() {
        List<Duty> open = catalog.audits()
                .dutiesOf(providers.all().stream().map(OwnProvider::address).toList());
        Set<Object> unavailable = new HashSet<>();
        List<Reply> replies = new ArrayList<>();
        for (Duty duty : open) {
            // Many duties may concern the same missing chunk, which is read only once.
            Object subject = duty.isOwn()
                    ? List.of(
                            duty.provider(), duty.sample().blob(), duty.sample().chunkset())
                    : duty;
            if (!unavailable.contains(subject)) {
                answer(duty)
                        .ifPresentOrElse(
                                answer -> replies.add(new Reply(duty, answer)), () -> unavailable.add(subject));
            }
        }
        int left = open.size() - Collections.frequency(Parallel.map(replies, MAX_CONCURRENT_SENDS, this::send), true);
        if (left > lastUnanswered) {
            log.warn("{} duties cannot be answered yet. Each that is still open when it is due costs stake", left);
        }
        lastUnanswered = left;
        unanswered.set(left);
    }

    /** The duties are read from the chain, because a catalog that is being rebuilt would show none. */
    void deleteOldAnswers() {
        long epoch = contract.view(new GetEpoch()).number();
        List<Duty> open = providers.all().stream()
                .flatMap(provider -> contract.view(new GetDuties(provider.address())).stream())
                .toList();
        store.deleteBefore(epoch - 1, open);
    }

    private Optional<Answer> answer(Duty duty) {
        Challenge challenge = duty.sample().toChallenge();
        BlobRecord blob = catalog.blob(challenge.blob()).orElse(null);
        if (blob == null) {
            return Optional.empty();
        }
        if (blob.state().ended()) {
            return Optional.of(EMPTY_ANSWER);
        }
        return duty.isOwn()
                ? responder.answer(provider(duty), duty.epoch(), 0, new Challenges.Drawn(challenge, blob))
                : store.find(duty);
    }

    /** Returns whether the duty is closed. */
    private boolean send(Reply reply) {
        Duty duty = reply.duty();
        try {
            provider(duty)
                    .account()
                    .send(new AnswerDuty(
                            duty.id(), reply.answer().proof(), reply.answer().signature()));
            return true;
        } catch (ChainException e) {
            // The catalog may still list a duty that an earlier round has answered.
            if (e instanceof ContractAbort abort && abort.error() == ContractError.DUTY_NOT_FOUND) {
                return true;
            }
            log.warn("{} could not answer duty {}: {}", provider(duty), duty.id(), e.getMessage());
            return false;
        }
    }

    private OwnProvider provider(Duty duty) {
        return providers.find(duty.provider()).orElseThrow();
    }
}
