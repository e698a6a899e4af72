package io.shelby4j.protocol.audit;

import java.util.ArrayList;
import java.util.List;

/**
 * Who audits whom in one epoch. The providers sit in a ring, and each is audited by those at the same random distances.
 * So each committee is a uniform sample of the others, and each provider audits as many as audit it.
 */
public record Committees(int seats, List<Integer> distances) {
    /** All the others, while they are no more than {@code size}. The sample is Floyd's, which never draws twice. */
    public static Committees draw(long seed, int seats, int size) {
        List<Integer> distances = new ArrayList<>();
        for (int most = Math.max(1, seats - size); most < seats; most++) {
            int distance = 1 + (int) Draw.below(most, seed, Draw.COMMITTEE, most);
            distances.add(distances.contains(distance) ? most : distance);
        }
        return new Committees(seats, List.copyOf(distances));
    }

    /** The n-th of them reports on this seat in the n-th row of its scoreboard. */
    public List<Integer> auditorsOf(int seat) {
        return distances.stream().map(distance -> (seat + distance) % seats).toList();
    }

    /** In the order of the rows of this seat's scoreboard. */
    public List<Integer> auditeesOf(int seat) {
        return distances.stream()
                .map(distance -> Math.floorMod(seat - distance, seats))
                .toList();
    }
}
