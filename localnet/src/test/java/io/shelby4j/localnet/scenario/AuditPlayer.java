package io.shelby4j.localnet.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.contract.AuditTerms;
import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.GetBlob;
import io.shelby4j.chain.contract.Duties.AnswerDuty;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Epochs.AdvanceEpoch;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Handovers.CompleteMove;
import io.shelby4j.chain.contract.Handovers.MoveSlot;
import io.shelby4j.chain.contract.PlacementGroupRegistry.GetGroup;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.chain.contract.Seats.GetSeat;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.chain.contract.Shelves.GetStock;
import io.shelby4j.chain.contract.StorageProviderRegistry.GetProviderAddresses;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Marks;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Plays the scenario commands that expand to many calls, such as {@code rounds} and {@code report}. */
final class AuditPlayer {
    private static final String ANYONE = "anyone";
    /** Blobs up to this size may have been registered with their true root. */
    private static final long LARGEST_CONTENT = 30 << 20;

    private final ScenarioLedger ledger;

    AuditPlayer(ScenarioLedger ledger) {
        this.ledger = ledger;
    }

    /** {@code holder/0/3} is whoever holds slot 3 of group 0, and {@code successor/0/3} whoever it is moving to. */
    String actor(String name) {
        String[] parts = name.split("/", -1);
        if (parts.length == 1) {
            return name;
        }
        Group group = ledger.peek(new GetGroup(Long.parseLong(parts[1]))).orElseThrow();
        int slot = Integer.parseInt(parts[2]);
        return ledger.provider(
                parts[0].equals("holder")
                        ? group.slots().get(slot)
                        : group.moveOf(slot).orElseThrow().to());
    }

    void advanceTo(long step) {
        while (epoch().step() != step) {
            if (epoch().isRound()) {
                ledger.advance(ledger.peek(new AuditTerms.GetTerms()).toPolicy().roundLength());
            }
            succeed(ANYONE, new AdvanceEpoch());
        }
    }

    /**
     * Posts a scoreboard for every seat, passing all challenges but for the exceptions. {@code p3:5} passes only p3's
     * last five challenges, {@code -p3} makes p3 post nothing, and {@code !p3} makes p3 fail everyone.
     */
    void report(List<String> exceptions) {
        Epoch epoch = epoch();
        for (int number = 0; number < epoch.seats(); number++) {
            String auditor = ledger.provider(seat(number).provider());
            List<Bytes> rows = epoch.committees().auditeesOf(number).stream()
                    .map(auditee -> exceptions.contains("!" + auditor) ? Bytes.EMPTY : row(seat(auditee), exceptions))
                    .toList();
            if (!exceptions.contains("-" + auditor)) {
                succeed(auditor, new PostScoreboard(epoch.number(), rows));
            }
        }
    }

    /**
     * Makes every provider except the silent ones answer its duties, for those blobs whose content the test can
     * produce.
     */
    void answerAll(List<String> silent) {
        for (Address account : ledger.peek(new GetProviderAddresses(0, 100))) {
            String provider = ledger.provider(account);
            for (Duty duty : silent.contains(provider) ? List.<Duty>of() : ledger.peek(new GetDuties(account))) {
                if (ledger.peek(new GetBlob(duty.sample().blob().value()))
                        .map(AuditPlayer::hasContent)
                        .orElse(true)) {
                    succeed(provider, answerTo(duty, false));
                }
            }
        }
    }

    AnswerDuty answerTo(Duty duty, boolean forged) {
        Challenge challenge = duty.sample().toChallenge();
        byte[] proof = ledger.peek(new GetBlob(challenge.blob().value()))
                .map(blob -> Content.of(blob.registration().layout()).prove(challenge))
                .orElse(new byte[1]);
        proof[0] ^= (byte) (forged ? 1 : 0);
        byte[] signature = ledger.key(ledger.provider(duty.auditee()))
                .sign(challenge.message(ledger.deployment(), duty.epoch(), proof));
        return new AnswerDuty(duty.id(), Bytes.of(proof), Bytes.of(signature));
    }

    /** Completes the group's moves, and tries to start one for each slot that needs it. */
    void handOver(long id) {
        ledger.peek(new GetGroup(id)).ifPresent(group -> {
            long commits = ledger.peek(new GetStock(id)).commits();
            group.moves()
                    .forEach(move ->
                            succeed(ledger.provider(move.to()), new CompleteMove(id, commits, List.of(commits))));
            IntStream.range(0, Slot.COUNT)
                    .filter(group::isVacating)
                    .forEach(slot -> ledger.call(ANYONE, new MoveSlot(id, slot)));
        });
    }

    private Bytes row(Seat seat, List<String> exceptions) {
        String prefix = ledger.provider(seat.provider()) + ":";
        int count = seat.challengeCount();
        int passes = exceptions.stream()
                .filter(each -> each.startsWith(prefix))
                .mapToInt(each -> Integer.parseInt(each.substring(prefix.length())))
                .findFirst()
                .orElse(count);
        BitSet passed = new BitSet();
        passed.set(Math.max(0, count - passes), count);
        return Bytes.of(Marks.encode(passed));
    }

    private static boolean hasContent(Blob blob) {
        BlobLayout layout = blob.registration().layout();
        return layout.size() <= LARGEST_CONTENT
                && Content.of(layout).root().equals(blob.toRecord().root());
    }

    private Epoch epoch() {
        return ledger.peek(new GetEpoch());
    }

    private Seat seat(int number) {
        return ledger.peek(new GetSeat(number)).orElseThrow();
    }

    private void succeed(String actor, Call call) {
        assertThat(ledger.call(actor, call).error())
                .as("%s by %s", call.getClass().getSimpleName(), actor)
                .isNull();
    }
}
