package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.AuditCatalog;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.audit.Challenges.Drawn;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The catalog's epoch, from when its seats are given out until scoring begins. Its methods block. */
public record RunningEpoch(Epoch epoch, List<Seated> seats, AuditCatalog catalog) {
    /** Follows the catalog. Seats never change, so they are read once an epoch. */
    public static final class Watch {
        private final AuditCatalog catalog;
        private volatile @Nullable RunningEpoch last;

        public Watch(AuditCatalog catalog) {
            this.catalog = catalog;
        }

        public Optional<RunningEpoch> now() {
            return catalog.epoch().blockOptional().flatMap(this::of);
        }

        Optional<RunningEpoch> of(Epoch epoch) {
            if (!epoch.isRound()) {
                return Optional.empty();
            }
            RunningEpoch known = last;
            List<Seated> seats = known != null && known.number() == epoch.number()
                    ? known.seats()
                    : requireNonNull(catalog.seats(epoch.number()).collectList().block());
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

    /** How many of the seat's challenges have their seed. */
    public int drawnFor(Seated seated) {
        return (int) seated.seat().perRound() * epoch.seeds().size();
    }

    /** Empty if the challenge is void. */
    public Optional<Drawn> challenge(Seated seated, int number) {
        long seed = epoch.seeds().get(number / (int) seated.seat().perRound());
        return seated.seat()
                .challenges(
                        seated.number(),
                        (holding, shelf, place) -> requireNonNull(catalog.unchangedAt(number(), holding, shelf, place)
                                .block()))
                .draw(seed, number);
    }

    /** In the order of the rows of the auditor's scoreboard. */
    List<Seated> auditeesOf(Seated auditor) {
        return epoch.committees().auditeesOf(auditor.number()).stream()
                .map(seats::get)
                .toList();
    }
}
