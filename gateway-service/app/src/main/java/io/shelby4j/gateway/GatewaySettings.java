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
 * The gateway's main settings.
 *
 * @param keyFile the key of the account that owns and pays for the gateway's blobs
 * @param rootAccessKey with {@code rootSecretKey}, the access key of the first user; it is read only while there is no
 *     user
 * @param domains the name of a host under one of these is taken as the name of a bucket
 * @param behindProxy whether to trust the Forwarded headers, which policies on the client's address and on TLS then use
 * @param term how long a blob is paid for at a time; it is renewed when half of that is left
 * @param grace how long a blob is kept after its last object is deleted, so that readers on other replicas can finish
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

    /** Holds are published several times in each grace period, so that one slow round does not lose a hold. */
    Duration holdInterval() {
        return Duration.ofMillis(Math.clamp(grace.toMillis() / 5, 100, 10_000));
    }

    /** Omits the secrets, so that they cannot reach a log. */
    @Override
    public String toString() {
        return "the gateway on port " + s3Port;
    }
}
