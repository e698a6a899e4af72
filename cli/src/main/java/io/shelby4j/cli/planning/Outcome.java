package io.shelby4j.cli.planning;

/**
 * How the providers of one strategy fared. Money is the mean for one of them over the whole run, in 10^-9 dollars.
 *
 * @param score the mean over the epochs in which they had a seat
 * @param costs the costs of storage, of fetching and of checking answers
 */
public record Outcome(
        Strategy strategy, int providers, double score, long rewards, long costs, long slashed, int ejected) {
    public long profit() {
        return rewards - costs - slashed;
    }
}
