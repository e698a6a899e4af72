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

/** The samples that providers must show on the chain, and all slashing. */
@MoveModule
public interface Duties {
    /**
     * A challenge of the provider's own chunks if it is the auditee. Otherwise a check of what it reported.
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

    /** The signature is the auditee's. A duty whose blob has ended, or whose slot has moved, takes any answer. */
    record AnswerDuty(long id, Bytes proof, Bytes signature) implements Call {}

    /** A wrong answer that the provider signed in this epoch or the last. */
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
