package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Seats;
import io.shelby4j.chain.contract.Seats.GetSeat;
import io.shelby4j.chain.contract.Seats.ProviderSeatedEvent;
import io.shelby4j.chain.contract.Seats.ScoreboardPostedEvent;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.chain.contract.Shelves.Stock;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.GroupId;
import java.util.ArrayList;
import java.util.List;

/** Mirrors {@code seats.move}. */
final class SeatRules {
    private static final Table<Long, Seat> SEATS = new Table<>("seats", Long.class, Seat.class);
    private static final Table<Address, Long> LAST_SEATED = new Table<>("last_seated", Address.class, Long.class);
    private static final Table<Address, PostScoreboard> SCOREBOARDS =
            new Table<>("scoreboards", Address.class, PostScoreboard.class);

    private SeatRules() {}

    static void publish(Functions functions) {
        functions.view(GetSeat.class, (run, view) -> SEATS.find(run, view.number()));
    }

    static Seat get(Execution run, long number) {
        return SEATS.get(run, number);
    }

    static Seat give(Execution run, long number, ProviderEntry provider) {
        List<Seats.Holding> holdings = new ArrayList<>();
        long bytes = 0;
        long chunks = 0;
        for (GroupId group : provider.groups()) {
            int slot = GroupRules.get(run, group).slots().indexOf(provider.account());
            Stock stock = ShelfRules.stock(run, group);
            if (slot >= 0 && stock.chunks().get(slot) > 0) {
                holdings.add(new Seats.Holding(group, slot, stock.shelves()));
                bytes += stock.bytes().get(slot);
                chunks += stock.chunks().get(slot);
            }
        }
        Seat seat = new Seat(
                provider.account(), holdings, bytes, AuditTermsRules.policy(run).challengesPerRound(chunks));
        SEATS.put(run, number, seat);
        LAST_SEATED.put(run, provider.account(), EpochRules.number(run));
        run.emit(new ProviderSeatedEvent(EpochRules.number(run), number, seat));
        return seat;
    }

    static boolean isSeated(Execution run, Address provider) {
        return LAST_SEATED.find(run, provider).orElse(0L) == EpochRules.number(run);
    }

    static void post(Execution run, PostScoreboard scoreboard) {
        SCOREBOARDS.put(run, run.sender(), scoreboard);
        run.emit(new ScoreboardPostedEvent(scoreboard.epoch(), run.sender()));
    }

    /** The last epoch in which the auditor posted a scoreboard, or zero. */
    static long lastReport(Execution run, Address auditor) {
        return SCOREBOARDS.find(run, auditor).map(PostScoreboard::epoch).orElse(0L);
    }

    /**
     * Returns one row of the auditor's scoreboard. If it has posted none in this epoch, the row is empty, which fails
     * every challenge.
     */
    static Bytes row(Execution run, Address auditor, long epoch, int index) {
        return SCOREBOARDS
                .find(run, auditor)
                .filter(scoreboard -> scoreboard.epoch() == epoch)
                .map(scoreboard -> scoreboard.rows().get(index))
                .orElse(Bytes.EMPTY);
    }
}
