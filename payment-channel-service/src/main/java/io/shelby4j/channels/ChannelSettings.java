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
 * @param keyFiles the keys of the operator's accounts: its gateway's, and each of its providers'
 * @param token the bearer token that callers must send
 * @param deposit the amount that opening or topping up puts into a channel
 * @param dailyLimit the most that is deposited for one payee in any 24 hours
 * @param redeemAbove the smallest amount that is worth the gas of redeeming it, unless the channel is closing
 */
@ConfigurationProperties("shelby.channels")
record ChannelSettings(
        @DefaultValue List<Path> keyFiles,
        String token,
        @DefaultValue("1") BigDecimal deposit,
        @DefaultValue("100") BigDecimal dailyLimit,
        @DefaultValue("0.25") BigDecimal redeemAbove) {
    private static final int MIN_TOKEN_LENGTH = 16;
    private static final BigDecimal MAX_DOLLARS = BigDecimal.valueOf(1_000_000_000);

    ChannelSettings {
        if (keyFiles.isEmpty()) {
            throw new IllegalArgumentException("key-files must name at least one account's key");
        }
        if (token == null || token.length() < MIN_TOKEN_LENGTH) {
            throw new IllegalArgumentException("token must have at least " + MIN_TOKEN_LENGTH + " characters");
        }
        if (!Stream.of(deposit, dailyLimit, redeemAbove)
                .allMatch(dollars -> dollars.compareTo(MAX_DOLLARS) <= 0
                        && dollars.movePointRight(9).compareTo(BigDecimal.ONE) >= 0)) {
            throw new IllegalArgumentException(
                    "deposit, daily-limit and redeem-above are dollars, from 0.000000001 to a billion");
        }
    }

    static Amount amount(BigDecimal dollars) {
        return new Amount(dollars.movePointRight(9).longValue());
    }

    /** Omits the token, so that it cannot appear in a log. */
    @Override
    public String toString() {
        return "the channels of " + keyFiles;
    }
}
