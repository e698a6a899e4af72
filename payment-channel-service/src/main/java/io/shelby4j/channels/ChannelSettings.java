package io.shelby4j.channels;

import io.shelby4j.protocol.Amount;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The service's settings. Amounts are in dollars.
 *
 * @param keyFiles the operator's accounts: its gateway's, and each of its providers'
 * @param token what callers send as a bearer token
 * @param deposit what opening or topping up puts into a channel
 * @param dailyLimit the most that is deposited towards one payee in any 24 hours
 * @param redeemAbove the least that is worth a transaction's gas, while a channel is not closing
 */
@ConfigurationProperties("shelby.channels")
record ChannelSettings(
        @DefaultValue List<Path> keyFiles,
        String token,
        @DefaultValue("1") BigDecimal deposit,
        @DefaultValue("100") BigDecimal dailyLimit,
        @DefaultValue("0.25") BigDecimal redeemAbove) {
    private static final int MIN_TOKEN_LENGTH = 16;
    private static final BigDecimal MOST = BigDecimal.valueOf(1_000_000_000);

    ChannelSettings {
        if (keyFiles.isEmpty()) {
            throw new IllegalArgumentException("key-files must name at least one account's key");
        }
        if (token == null || token.length() < MIN_TOKEN_LENGTH) {
            throw new IllegalArgumentException("token must have at least " + MIN_TOKEN_LENGTH + " characters");
        }
        if (!Stream.of(deposit, dailyLimit, redeemAbove)
                .allMatch(dollars -> dollars.compareTo(MOST) <= 0
                        && dollars.movePointRight(9).compareTo(BigDecimal.ONE) >= 0)) {
            throw new IllegalArgumentException(
                    "deposit, daily-limit and redeem-above are dollars, from 0.000000001 to a billion");
        }
    }

    static Amount amount(BigDecimal dollars) {
        return new Amount(dollars.movePointRight(9).longValue());
    }

    /** Leaves the token out. */
    @Override
    public String toString() {
        return "the channels of " + keyFiles;
    }
}
