package io.shelby4j.protocol;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chooses the providers of a new placement group. The contract chooses the same. */
public final class Placement {
    /** The most slots that one provider holds. */
    public static final int MAX_SLOTS_HELD = 256;

    private Placement() {}

    /** A provider with room for another slot. */
    public record Candidate(Address account, String failureDomain, int slotsHeld) {}

    /**
     * Picks 16 candidates, one at a time. Each pick prefers the failure domains picked least so far, then the provider
     * with the fewest slots, then the earliest in the list. So no domain gets a second slot while another has none, and
     * new providers are filled first.
     */
    public static List<Candidate> choose(List<Candidate> candidates) {
        if (candidates.size() < Slot.COUNT) {
            throw new IllegalArgumentException("a group needs 16 providers, not " + candidates.size());
        }
        List<Candidate> left = new ArrayList<>(candidates);
        List<Candidate> chosen = new ArrayList<>();
        Map<String, Integer> picks = new HashMap<>();
        Comparator<Candidate> preference = Comparator.<Candidate>comparingInt(
                        each -> picks.getOrDefault(each.failureDomain(), 0))
                .thenComparingInt(Candidate::slotsHeld);
        while (chosen.size() < Slot.COUNT) {
            Candidate best = Collections.min(left, preference);
            left.remove(best);
            chosen.add(best);
            picks.merge(best.failureDomain(), 1, Integer::sum);
        }
        return chosen;
    }
}
