package io.shelby4j.audit.rounds;

import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.catalog.blocking.BlockingAuditCatalog;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.audit.Challenges.Drawn;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The current epoch, from the time that its seats are assigned until scoring begins. A seat is a provider's entry in
 * the epoch, which fixes its challenges and its auditors.
 */
public record RunningEpoch(Epoch epoch, List<Seated> seats, BlockingAuditCatalog catalog) {
    /** Reads the current epoch from the catalog. Seats never change within an epoch, so they are read only once. */
    public static final class Watch {
        private final BlockingAuditCatalog catalog;
        private volatile @Nullable RunningEpoch last;

        public Watch(BlockingAuditCatalog catalog) {
            this.catalog = catalog;
        }

        public Optional<RunningEpoch> now() {
            return catalog.epoch().flatMap(this::of);
        }

        Optional<RunningEpoch> of(Epoch epoch) {
            if (!epoch.isRound()) {
                return Optional.empty();
            }
            RunningEpoch known = last;
            List<Seated> seats =
                    known != null && known.number() == epoch.number() ? known.seats() : catalog.seats(epoch.number());
            if (seats.size() != epoch.seats()) {
                return Optional.empty(); // The catalog has just been emptied for a rebuild.
            }
            RunningEpoch running = new RunningEpoch(epoch, seats, catalog);
            last = running;
            return Optional.of(running);
        }
    }

    public long number() {
        return epoch.number();
    }

    public Optional<Seated> seatOf(Address provider) {
        return seats.stream()
                .filter(seated -> seated.provider().equals(provider))
                .findFirst();
    }

    /** Returns how many of a provider's challenges have been drawn so far. Each round's seed draws one more batch. */
    public int drawnFor(Seated seated) {
        return (int) seated.seat().perRound() * epoch.seeds().size();
    }

    /** Returns nothing if the challenge is void, because its blob or slot has changed since the epoch began. */
    public Optional<Drawn> challenge(Seated seated, int number) {
        long seed = epoch.seeds().get(number / (int) seated.seat().perRound());
        return seated.seat()
                .challenges(
                        seated.number(),
                        (holding, shelf, place) -> catalog.unchangedAt(number(), holding, shelf, place))
                .draw(seed, number);
    }

    /** Returns the providers that an auditor audits, in the order of its scoreboard's rows. */
    List<Seated> auditeesOf(Seated auditor) {
        return epoch.committees().auditeesOf(auditor.number()).stream()
                .map(seats::get)
                .toList();
    }
}
