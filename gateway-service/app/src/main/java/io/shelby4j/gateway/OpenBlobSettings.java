package io.shelby4j.gateway;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * When an open blob is committed. Until then no provider has signed for its data, but each commit costs two transactions.
 *
 * @param maxIdle the time after its last write
 * @param maxAge the time after its first write
 */
@ConfigurationProperties("shelby.gateway.open-blobs")
record OpenBlobSettings(
        @DefaultValue("30s") Duration maxIdle,
        @DefaultValue("3m") Duration maxAge) {
    OpenBlobSettings {
        if (maxIdle.isNegative() || maxAge.isNegative() || maxAge.toHours() >= 24) {
            throw new IllegalArgumentException(
                    "max-idle and max-age cannot be negative, and max-age is less than a day");
        }
    }
}
