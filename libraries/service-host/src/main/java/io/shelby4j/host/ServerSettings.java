package io.shelby4j.host;

import java.net.InetAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * @param monitorPort takes the metrics off a port that strangers reach
 * @param drainDelay how long a stopping service takes requests while saying that it is not ready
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
