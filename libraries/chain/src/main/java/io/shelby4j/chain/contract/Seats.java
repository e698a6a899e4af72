package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Challenges;
import java.util.List;
import java.util.Optional;

/**
 * The participants in the current epoch. A <i>seat</i> is a provider's numbered entry in one epoch, which determines
 * its challenges, its auditors and its share of the fees.
 */
@MoveModule
public interface Seats {
    record Holding(GroupId group, long slot, List<Long> shelves) {}

    /**
     * A record of the blobs that a provider had signed for when the epoch began.
     *
     * @param bytes the bytes that it had signed for
     * @param perRound its challenges in each round
     */
    record Seat(Address provider, List<Holding> holdings, long bytes, long perRound) {
        /** Returns the number of challenges in the whole epoch. They are numbered consecutively across the rounds. */
        public int challengeCount() {
            return (int) perRound * AuditPolicy.ROUNDS;
        }

        public Challenges challenges(int number, Challenges.Shelves shelves) {
            return new Challenges(
                    number,
                    holdings.stream()
                            .map(held -> new io.shelby4j.protocol.audit.Holding(
                                    held.group(), new Slot((int) held.slot()), held.shelves()))
                            .toList(),
                    shelves);
        }
    }

    record GetSeat(long number) implements View<Optional<Seat>> {}

    record ProviderSeatedEvent(long epoch, long number, Seat seat) implements Event {}

    record ScoreboardPostedEvent(long epoch, Address auditor) implements Event {}
}
