package io.shelby4j.gateway;

import io.netty.util.internal.PlatformDependent;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * @param keyFile the account that owns and pays for the gateway's blobs
 * @param rootAccessKey with {@code rootSecretKey}, the key of the first user; read only while there is no user
 * @param domains under which a host's name is taken as a bucket's
 * @param behindProxy whether to believe the Forwarded headers, which policies on address and TLS then use
 * @param term how long a blob is paid for at a time; it is renewed when half is left
 * @param grace how long a blob outlives its last object, for readers on other gateways
 * @param bufferMemory off-heap memory for chunksets; by default half of what the JVM allows, up to 1 GiB
 */
@ConfigurationProperties("shelby.gateway")
record GatewaySettings(
        Path keyFile,
        Path masterKeyFile,
        String adminToken,
        @Nullable String rootAccessKey,
        @Nullable String rootSecretKey,
        @DefaultValue("127.0.0.1") InetAddress s3Address,
        @DefaultValue("9000") int s3Port,
        @DefaultValue("us-east-1") String region,
        @DefaultValue("localhost") List<String> domains,
        @DefaultValue("false") boolean behindProxy,
        @DefaultValue("180d") Duration term,
        @DefaultValue("20s") Duration grace,
        @Nullable DataSize bufferMemory) {

    static final int MIN_TOKEN_LENGTH = 16;

    GatewaySettings {
        if (keyFile == null || masterKeyFile == null) {
            throw new IllegalArgumentException("key-file and master-key-file are required");
        }
        if (adminToken == null || adminToken.length() < MIN_TOKEN_LENGTH) {
            throw new IllegalArgumentException("admin-token must have at least " + MIN_TOKEN_LENGTH + " characters");
        }
        if ((rootAccessKey == null) != (rootSecretKey == null)) {
            throw new IllegalArgumentException("root-access-key and root-secret-key go together");
        }
        if (term.toDays() < 60 || term.toDays() > 3600 || grace.isNegative()) {
            throw new IllegalArgumentException("term is 60 to 3600 days, and grace cannot be negative");
        }
    }

    long bufferBytes() {
        return bufferMemory == null
                ? Math.min(1L << 30, PlatformDependent.maxDirectMemory() / 2)
                : bufferMemory.toBytes();
    }

    /** Several times in each grace period, so that one slow round loses no hold. */
    Duration holdInterval() {
        return Duration.ofMillis(Math.clamp(grace.toMillis() / 5, 100, 10_000));
    }

    /** Leaves the secrets out. */
    @Override
    public String toString() {
        return "the gateway on port " + s3Port;
    }
}
