package io.shelby4j.cli.planning;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The durability and availability of a chunkset, by the formulas of the paper's appendix. */
public record Reliability(int dataChunks, int parityChunks) {
    private static final Duration YEAR = Duration.ofDays(365);

    public int chunks() {
        return dataChunks + parityChunks;
    }

    /** Returns the bytes stored for each byte of user data. */
    public double overhead() {
        return chunks() / (double) dataChunks;
    }

    /**
     * Returns the yearly probability that one chunk is lost, and that as many more as there are parity chunks are lost
     * before it is repaired. This is an upper bound, capped at 1.
     *
     * @param lossRate how often in a year a provider loses a given chunk
     * @param exposure the time from a loss until its repair is complete
     */
    public double lossProbability(double lossRate, Duration exposure) {
        return Math.min(
                1,
                chunks()
                        * lossRate
                        * choose(chunks() - 1, parityChunks)
                        * Math.pow(lossRate * yearsIn(exposure), parityChunks));
    }

    /** The chance that fewer than {@code needed} data centres are up. */
    public static double tooFewCentres(int centres, double uptime, int needed) {
        return moreDownThan(centres - needed, Collections.nCopies(centres, 1), uptime);
    }

    /** The chance that the centres that are down hold more chunks than can be spared, with the chunks spread evenly. */
    public double tooFewChunks(int centres, double uptime) {
        List<Integer> spread = IntStream.range(0, centres)
                .mapToObj(centre -> Math.ceilDiv(chunks() - centre, centres))
                .toList();
        return moreDownThan(parityChunks, spread, uptime);
    }

    public static double yearsIn(Duration time) {
        return time.toMillis() / (double) YEAR.toMillis();
    }

    /** Sums the tail of the distribution directly, because one minus the rest would lose small values to rounding. */
    private static double moreDownThan(int spare, List<Integer> weights, double uptime) {
        double[] chanceOfDown = new double[spare + 1];
        chanceOfDown[0] = 1;
        double beyond = 0;
        for (int weight : weights) {
            double[] next = new double[spare + 1];
            for (int down = 0; down <= spare; down++) {
                next[down] += chanceOfDown[down] * uptime;
                if (down + weight <= spare) {
                    next[down + weight] += chanceOfDown[down] * (1 - uptime);
                } else {
                    beyond += chanceOfDown[down] * (1 - uptime);
                }
            }
            chanceOfDown = next;
        }
        return beyond;
    }

    private static double choose(int n, int k) {
        double ways = 1;
        for (int i = 1; i <= k; i++) {
            ways = ways * (n - k + i) / i;
        }
        return ways;
    }
}
