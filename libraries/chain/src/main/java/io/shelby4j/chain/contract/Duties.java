package io.shelby4j.chain.contract;

import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.Challenge;
import java.util.List;

/** Duties, which are requests for a sample that a provider must answer on the chain. All slashing happens here. */
@MoveModule
public interface Duties {
    /**
     * A request for a sample. If {@code provider} is the auditee, the sample is from its own chunks. Otherwise {@code
     * provider} is an auditor, and must show an answer that it reported as passed.
     *
     * @param due the last epoch in which it may be answered
     */
    record Duty(long id, Address provider, Address auditee, long epoch, Sample sample, long due) {
        public boolean isOwn() {
            return provider.equals(auditee);
        }
    }

    enum Offence {
        MISSED_CHALLENGE,
        FALSE_REPORT,
        FORGED_PROOF
    }

    /** Answers a duty with a proof that the auditee signed. If the duty's blob has ended, any answer closes it. */
    record AnswerDuty(long id, Bytes proof, Bytes signature) implements Call {}

    /** Reports a wrong answer that the provider signed in this epoch or the previous one. */
    record SubmitEvidence(
            Address provider,
            long epoch,
            long blob,
            long slot,
            long chunkset,
            long sample,
            Bytes proof,
            Bytes signature)
            implements Call {
        public static SubmitEvidence of(
                Address provider, long epoch, Challenge challenge, Bytes proof, Bytes signature) {
            return new SubmitEvidence(
                    provider,
                    epoch,
                    challenge.blob().value(),
                    challenge.slot().index(),
                    challenge.chunkset(),
                    challenge.sample(),
                    proof,
                    signature);
        }
    }

    record GetDuties(Address provider) implements View<List<Duty>> {}

    record DutyAssignedEvent(Duty duty) implements Event {}

    record DutiesClosedEvent(List<Long> ids) implements Event {}

    record ProviderSlashedEvent(Address provider, long epoch, Offence offence, Amount amount) implements Event {}

    record EvidenceRewardedEvent(Address reporter, Amount amount) implements Event {}
}
