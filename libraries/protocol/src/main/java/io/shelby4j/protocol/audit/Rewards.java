package io.shelby4j.protocol.audit;

import io.shelby4j.protocol.Amount;
import java.math.BigInteger;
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
        return part(pool, bytes, totalBytes);
    }

    public static Rewards of(Amount due, long auditorSharePercent, long score, List<Long> passed, long challenges) {
        Amount forAuditors = part(due, auditorSharePercent, 100);
        Amount storage = part(due.minus(forAuditors), score, Scores.PERFECT);
        List<Amount> auditors = passed.stream()
                .map(count -> part(forAuditors, count, passed.size() * challenges))
                .toList();
        return new Rewards(storage, auditors, due.minus(auditors.stream().reduce(storage, Amount::plus)));
    }

    /** Returns {@code whole * share / of}, rounded down. */
    private static Amount part(Amount whole, long share, long of) {
        return share == 0
                ? Amount.ZERO
                : new Amount(BigInteger.valueOf(whole.nanos())
                        .multiply(BigInteger.valueOf(share))
                        .divide(BigInteger.valueOf(of))
                        .longValueExact());
    }
}
