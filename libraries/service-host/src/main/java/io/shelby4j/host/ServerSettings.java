package io.shelby4j.host;

import java.net.InetAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * @param monitorPort if set, the metrics are served only on this port, so that clients of the main port cannot read
 *     them
 * @param drainDelay how long a stopping service keeps accepting requests while its readiness probe fails
 * @param drain how long requests in flight may then take to finish
 */
@ConfigurationProperties("server")
record ServerSettings(
        @DefaultValue("127.0.0.1") InetAddress address,
        @DefaultValue("0") int port,
        @Nullable Integer monitorPort,
        @DefaultValue("0s") Duration drainDelay,
        @DefaultValue("10s") Duration drain) {

    ServerSettings {
        if (drainDelay.isNegative() || drain.isNegative()) {
            throw new IllegalArgumentException("drain and drain-delay cannot be negative");
        }
    }
}
