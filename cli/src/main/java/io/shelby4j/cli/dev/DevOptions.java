package io.shelby4j.cli.dev;

import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.protocol.Slot;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * @param port the port of S3; the admin API has the next, and the native API the one after
 * @param providers the number of providers; null for as many as the folder has, or 20 in a new one
 * @param epoch the length of an epoch; null to leave the contract's unchanged
 * @param processes whether each service gets a process of its own
 * @param database a database to use in place of the embedded PostgreSQL
 * @param networkDelay if present, each storage service is reached through a {@link DelayProxy}
 * @param settings settings for every service, which override the network's own
 */
public record DevOptions(
        Path data,
        int port,
        @Nullable Integer providers,
        @Nullable Duration epoch,
        boolean processes,
        @Nullable DatabaseSettings database,
        @Nullable NetworkDelay networkDelay,
        Map<String, ?> settings,
        Clock clock) {

    static final int PUBLIC_PORTS = 3;
    private static final int MAX_PROVIDERS = 200;

    public DevOptions {
        if (port < 1 || port > 65_536 - PUBLIC_PORTS) {
            throw new IllegalArgumentException("--port must be 1 to " + (65_536 - PUBLIC_PORTS));
        }
        if (epoch != null && (epoch.toSeconds() < 1 || epoch.compareTo(Duration.ofDays(30)) > 0)) {
            throw new IllegalArgumentException("--epoch must be 1s to 30d");
        }
        if (providers != null && (providers < Slot.COUNT || providers > MAX_PROVIDERS)) {
            throw new IllegalArgumentException(
                    "every blob is spread over 16 providers, so --providers must be at least 16 (and at most "
                            + MAX_PROVIDERS + "), not " + providers);
        }
    }
}
