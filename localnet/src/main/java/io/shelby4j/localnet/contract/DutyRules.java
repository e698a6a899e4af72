package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.ANSWER_NOT_SIGNED;
import static io.shelby4j.chain.ContractError.DUTY_NOT_FOUND;
import static io.shelby4j.chain.ContractError.NO_EVIDENCE;
import static io.shelby4j.chain.ContractError.WRONG_ANSWER;
import static io.shelby4j.localnet.contract.ConfigRules.within;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.Duties.AnswerDuty;
import io.shelby4j.chain.contract.Duties.DutiesClosedEvent;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.DutyAssignedEvent;
import io.shelby4j.chain.contract.Duties.EvidenceRewardedEvent;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Duties.Offence;
import io.shelby4j.chain.contract.Duties.ProviderSlashedEvent;
import io.shelby4j.chain.contract.Duties.SubmitEvidence;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.coding.Merkle;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Challenge;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Mirrors {@code duties.move} and {@code samples.move}. */
final class DutyRules {
    private static final int MAX_OPEN = 256;

    private static final Table<Address, Open> OPEN = new Table<>("duties", Address.class, Open.class);
    private static final Cell<Long> ASSIGNED = new Cell<>("duties_assigned", Long.class, 0L);
    private static final Table<Address, Long> LAST_FORGERY = new Table<>("last_forgery", Address.class, Long.class);

    private record Open(List<Duty> duties) {}

    private DutyRules() {}

    static void publish(Functions functions) {
        functions.entry(AnswerDuty.class, DutyRules::answer);
        functions.entry(SubmitEvidence.class, DutyRules::submitEvidence);
        functions.view(GetDuties.class, (run, view) -> open(run, view.provider()));
    }

    static List<Duty> open(Execution run, Address provider) {
        return OPEN.find(run, provider).map(Open::duties).orElse(List.of());
    }

    static void assign(Execution run, Address provider, Address auditee, Challenge challenge) {
        List<Duty> open = new ArrayList<>(open(run, provider));
        if (open.size() < MAX_OPEN) {
            long epoch = EpochRules.number(run);
            long due = epoch + AuditTermsRules.policy(run).responseEpochs();
            Duty duty = new Duty(ASSIGNED.get(run), provider, auditee, epoch, Sample.of(challenge), due);
            ASSIGNED.set(run, duty.id() + 1);
            open.add(duty);
            OPEN.put(run, provider, new Open(open));
            run.emit(new DutyAssignedEvent(duty));
        }
    }

    /**
     * Closes the provider's overdue duties, with a penalty for each whose blob still exists. Returns the number of
     * duties examined.
     */
    static int enforce(Execution run, Address provider) {
        long epoch = EpochRules.number(run);
        List<Duty> open = open(run, provider);
        List<Duty> overdue = open.stream().filter(duty -> duty.due() < epoch).toList();
        if (overdue.isEmpty()) {
            return open.size();
        }
        close(run, provider, overdue);
        List<Duty> failed =
                overdue.stream().filter(duty -> blobOf(run, duty).isPresent()).toList();
        long missed = failed.stream().filter(Duty::isOwn).count();
        long unproved = failed.size() - missed;
        AuditPolicy policy = AuditTermsRules.policy(run);
        if (missed > 0) {
            slash(
                    run,
                    provider,
                    Offence.MISSED_CHALLENGE,
                    policy.failurePenalty().times(missed));
        }
        if (unproved > 0) {
            slash(
                    run,
                    provider,
                    Offence.FALSE_REPORT,
                    policy.falseReportPenalty().times(unproved));
        }
        return open.size();
    }

    private static void answer(Execution run, AnswerDuty call) {
        Duty duty = open(run, run.sender()).stream()
                .filter(each -> each.id() == call.id())
                .findFirst()
                .orElseThrow(() -> Abort.of(run, DUTY_NOT_FOUND));
        blobOf(run, duty).ifPresent(blob -> {
            Challenge challenge = duty.sample().toChallenge();
            requireSigned(run, duty.auditee(), duty.epoch(), challenge, call.proof(), call.signature());
            require(run, challenge.isProvedBy(call.proof().toArray(), blob), WRONG_ANSWER);
        });
        close(run, run.sender(), List.of(duty));
    }

    private static void submitEvidence(Execution run, SubmitEvidence call) {
        long epoch = EpochRules.number(run);
        long punished = LAST_FORGERY.find(run, call.provider()).orElse(0L);
        require(run, within(call.epoch(), Math.max(punished + 1, epoch - 1), epoch), NO_EVIDENCE);
        BlobRecord blob = BlobLifecycleRules.committed(run, call.blob())
                .map(Blob::toRecord)
                .filter(found -> liesIn(found.layout(), call))
                .orElseThrow(() -> Abort.of(run, NO_EVIDENCE));
        Challenge challenge = new Sample(blob.id(), call.slot(), call.chunkset(), call.sample()).toChallenge();
        requireSigned(run, call.provider(), call.epoch(), challenge, call.proof(), call.signature());
        require(run, !challenge.isProvedBy(call.proof().toArray(), blob), NO_EVIDENCE);

        LAST_FORGERY.put(run, call.provider(), call.epoch());
        Amount slashed = slash(
                run,
                call.provider(),
                Offence.FORGED_PROOF,
                AuditTermsRules.policy(run).failurePenalty());
        Amount reward = AuditPolicy.evidenceReward(slashed);
        EarningsRules.credit(run, Book.FORFEITED, run.sender(), reward);
        run.emit(new EvidenceRewardedEvent(run.sender(), reward));
    }

    private static boolean liesIn(BlobLayout layout, SubmitEvidence call) {
        return within(call.slot(), 0, Slot.COUNT - 1)
                && within(call.chunkset(), 0, layout.chunksets() - 1)
                && within(call.sample(), 0, layout.chunkBytes((int) call.chunkset()) / Merkle.SAMPLE_BYTES - 1);
    }

    private static void requireSigned(
            Execution run, Address provider, long epoch, Challenge challenge, Bytes proof, Bytes signature) {
        byte[] message = challenge.message(run.deployment(), epoch, proof.toArray());
        require(run, ProviderRules.key(run, provider).verifies(message, signature.toArray()), ANSWER_NOT_SIGNED);
    }

    /** The duty's blob, unless the duty has lapsed. */
    private static Optional<BlobRecord> blobOf(Execution run, Duty duty) {
        return BlobLifecycleRules.committed(run, duty.sample().blob().value()).map(Blob::toRecord);
    }

    private static void close(Execution run, Address provider, List<Duty> closed) {
        OPEN.put(
                run,
                provider,
                new Open(open(run, provider).stream()
                        .filter(duty -> !closed.contains(duty))
                        .toList()));
        run.emit(new DutiesClosedEvent(closed.stream().map(Duty::id).toList()));
    }

    private static Amount slash(Execution run, Address provider, Offence offence, Amount penalty) {
        Amount amount = ProviderRules.slash(run, provider, penalty, offence == Offence.FORGED_PROOF);
        SlotMoveRules.updateGroupsOf(run, provider);
        run.emit(new ProviderSlashedEvent(provider, EpochRules.number(run), offence, amount));
        return amount;
    }
}
