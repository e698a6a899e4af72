package io.shelby4j.gateway;

import io.shelby4j.protocol.Amount;
import java.net.InetAddress;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** @param chunkPrice what a reader pays for each chunk that it touches, in 10^-9 dollars */
@ConfigurationProperties("shelby.gateway")
record NativeSettings(
        @DefaultValue("127.0.0.1") InetAddress nativeAddress,
        @DefaultValue("9002") int nativePort,
        @DefaultValue("15000") long chunkPrice) {
    NativeSettings {
        if (chunkPrice < 1 || chunkPrice > Amount.ofDollars(1).nanos()) {
            throw new IllegalArgumentException("chunk-price is in 10^-9 dollars, from 1 to a whole dollar");
        }
    }
}
