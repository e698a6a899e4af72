package io.shelby4j.provider;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.protocol.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Proves to a provider that a request comes from its own operator. The pass is the provider's signature of the current
 * hour on the chain. The storage service and the audit service both have that key, so no further secret is needed.
 */
public final class OperatorPass {
    private static final String SCHEME = "Shelby-Operator ";
    private static final Pattern TEXT = Pattern.compile(SCHEME + "(\\d{1,12})\\.([0-9a-f]{128})");
    private static final byte[] DOMAIN = "shelby4j::operator::v1".getBytes(US_ASCII);

    private OperatorPass() {}

    /** Returns a value for the {@code Authorization} header. */
    public static String sign(AccountKey provider, Deployment deployment, Instant now) {
        return SCHEME + hour(now) + "." + HexFormat.of().formatHex(provider.sign(message(deployment, hour(now))));
    }

    /** Accepts a pass for the previous and the next hour too, to allow for clocks that differ. */
    public static boolean admits(String authorization, PublicKey provider, Deployment deployment, Instant now) {
        Matcher parts = TEXT.matcher(authorization);
        if (!parts.matches()) {
            return false;
        }
        long hour = Long.parseLong(parts.group(1));
        return Math.abs(hour - hour(now)) <= 1
                && provider.verifies(message(deployment, hour), HexFormat.of().parseHex(parts.group(2)));
    }

    private static long hour(Instant time) {
        return Duration.between(Instant.EPOCH, time).toHours();
    }

    private static byte[] message(Deployment deployment, long hour) {
        return new BcsWriter()
                .raw(DOMAIN)
                .u8(deployment.chainId())
                .address(deployment.contract())
                .u64(hour)
                .toArray();
    }
}
