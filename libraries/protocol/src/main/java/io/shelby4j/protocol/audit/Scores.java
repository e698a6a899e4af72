package io.shelby4j.protocol.audit;

import java.util.List;

/** A provider's score for an epoch, in millionths, and the checks on the chain that follow from the scoreboards. */
public final class Scores {
    public static final long PERFECT = 1_000_000;

    private Scores() {}

    /** One entry of the scoreboards: what a seat's n-th auditor said of one of its challenges. */
    public record Entry(int auditor, int challenge) {}

    /**
     * The mean of the auditors' counts, without the highest third and the lowest.
     *
     * @param passed how many challenges each auditor saw passed; zero for one that posted nothing
     */
    public static long trimmed(List<Long> passed, long challenges) {
        if (challenges == 0) {
            return PERFECT;
        }
        int third = passed.size() / 3;
        int kept = passed.size() - 2 * third;
        long sum = passed.stream()
                .sorted()
                .skip(third)
                .limit(kept)
                .mapToLong(Long::longValue)
                .sum();
        return kept == 0 ? 0 : sum * PERFECT / (kept * challenges);
    }

    /** Returns (1 - score²) · most, rounded up, so that every score below perfect leads to at least one challenge. */
    public static int onChainChallenges(long score, long most) {
        return (int) Math.ceilDiv((PERFECT * PERFECT - score * score) * most, PERFECT * PERFECT);
    }

    /**
     * Picks one of the scoreboard entries about this seat, uniformly. If it says "passed", its auditor must prove it.
     */
    public static Entry spotCheck(long seed, int seat, int check, int auditors, long challenges) {
        return new Entry((int) Draw.below(auditors, seed, Draw.AUDITOR, seat, check), (int)
                Draw.below(challenges, seed, Draw.ENTRY, seat, check));
    }
}
