package io.shelby4j.protocol.audit;

import io.shelby4j.protocol.Amount;
import java.util.List;

/**
 * How one seat's share of an epoch's fees is divided. The forfeited part goes to no other provider, so nobody gains by
 * accusing a peer.
 *
 * @param auditors the reward of each of the seat's auditors, in proportion to the passes that it reported
 */
public record Rewards(Amount storage, List<Amount> auditors, Amount forfeited) {
    /** Returns a seat's share of the fees, in proportion to the bytes that it had signed for. */
    public static Amount due(Amount pool, long bytes, long totalBytes) {
        return pool.fraction(bytes, totalBytes);
    }

    public static Rewards of(Amount due, long auditorSharePercent, long score, List<Long> passed, long challenges) {
        Amount forAuditors = due.fraction(auditorSharePercent, 100);
        Amount storage = due.minus(forAuditors).fraction(score, Scores.PERFECT);
        List<Amount> auditors = passed.stream()
                .map(count -> forAuditors.fraction(count, passed.size() * challenges))
                .toList();
        return new Rewards(storage, auditors, due.minus(auditors.stream().reduce(storage, Amount::plus)));
    }
}
