package io.shelby4j.protocol.audit;

import java.util.ArrayList;
import java.util.List;

/**
 * Who audits whom in one epoch. The seats form a ring, and each is audited by the seats at the same random distances
 * after it. So each committee is a uniform sample of the other providers, and every provider has as many auditees as
 * auditors.
 */
public record Committees(int seats, List<Integer> distances) {
    /**
     * Chooses {@code size} distances, or all of them if there are too few seats. It uses Floyd's sampling algorithm,
     * which needs one draw for each.
     */
    public static Committees draw(long seed, int seats, int size) {
        List<Integer> distances = new ArrayList<>();
        for (int most = Math.max(1, seats - size); most < seats; most++) {
            int distance = 1 + (int) Draw.below(most, seed, Draw.COMMITTEE, most);
            distances.add(distances.contains(distance) ? most : distance);
        }
        return new Committees(seats, List.copyOf(distances));
    }

    /** Returns a seat's auditors. The n-th auditor reports on the seat in the n-th row of its scoreboard. */
    public List<Integer> auditorsOf(int seat) {
        return distances.stream().map(distance -> (seat + distance) % seats).toList();
    }

    /** Returns the seats that this seat audits, in the order of its scoreboard's rows. */
    public List<Integer> auditeesOf(int seat) {
        return distances.stream()
                .map(distance -> Math.floorMod(seat - distance, seats))
                .toList();
    }
}
