package io.shelby4j.gateway.blobstore.hedging;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * @param leastDelay no read counts as late before this, however fast the providers have been
 * @param budgetPercent the bytes that hedges may fetch, for every hundred that are fetched
 * @param writePatience the most that writes will wait for one provider after twelve others have answered
 */
@ConfigurationProperties("shelby.gateway.hedging")
public record HedgingSettings(
        @DefaultValue("adaptive") Policy policy,
        @DefaultValue("20ms") Duration leastDelay,
        @DefaultValue("3") int budgetPercent,
        @DefaultValue("3s") Duration writePatience) {

    public enum Policy {
        /** Ask the one provider that has the bytes, and race it against a rebuild if it is late. */
        ADAPTIVE,
        /** Ask all sixteen providers for their chunks and use the first ten, as the paper describes. */
        EVERYONE,
        /** Rebuild only after a provider has failed. */
        OFF
    }

    public HedgingSettings {
        if (!leastDelay.isPositive() || writePatience.isNegative() || budgetPercent < 0 || budgetPercent > 100) {
            throw new IllegalArgumentException(
                    "least-delay must be above zero, write-patience cannot be negative, and budget-percent is 0 to 100");
        }
    }
}
