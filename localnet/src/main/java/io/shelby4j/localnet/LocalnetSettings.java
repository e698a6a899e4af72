package io.shelby4j.localnet;

import io.shelby4j.protocol.Address;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The localnet's settings.
 *
 * @param data the ledger's folder
 * @param admin the contract's first admin; read only when the ledger is made
 * @param grpcPort of the transaction stream; 0 takes a free one
 * @param finality how long each transaction stays pending; Aptos takes about a second
 * @param apiKey if set, the node and the stream ask for it
 * @param faults whether anyone who reaches the port may arm faults through {@code POST /faults}
 */
@ConfigurationProperties("shelby.localnet")
record LocalnetSettings(
        Path data,
        Address admin,
        @DefaultValue("0") int grpcPort,
        @DefaultValue("0s") Duration finality,
        @Nullable String apiKey,
        @DefaultValue("false") boolean faults) {

    LocalnetSettings {
        if (data == null || admin == null) {
            throw new IllegalArgumentException("data (a folder) and admin (an address) are required");
        }
        if (finality.isNegative() || finality.compareTo(Duration.ofSeconds(10)) > 0) {
            throw new IllegalArgumentException("finality is 0 to 10 s");
        }
    }

    @Override
    public String toString() {
        return "the localnet in " + data;
    }
}
