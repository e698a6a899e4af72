package io.shelby4j.localnet;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.KeyFile;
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
 * @param adminKeyFile names the admin by its key instead
 * @param grpcPort the port of the transaction stream; 0 takes a free one
 * @param finality how long each transaction stays pending; Aptos takes about a second
 * @param jumpPatience how long the ledger ignores a clock that has jumped ahead; zero follows it at once
 * @param apiKey if set, every request to the node, the stream, the faucet and {@code /faults} must carry it
 * @param faults whether faults may be armed through {@code POST /faults}
 */
@ConfigurationProperties("shelby.localnet")
record LocalnetSettings(
        Path data,
        @Nullable Address admin,
        @Nullable Path adminKeyFile,
        @DefaultValue("0") int grpcPort,
        @DefaultValue("0s") Duration finality,
        @DefaultValue("1h") Duration jumpPatience,
        @Nullable String apiKey,
        @DefaultValue("false") boolean faults) {

    LocalnetSettings {
        if (data == null || (admin == null) == (adminKeyFile == null)) {
            throw new IllegalArgumentException(
                    "data (a folder) is required, with either admin (an address) or admin-key-file");
        }
        if (finality.isNegative() || finality.compareTo(Duration.ofSeconds(10)) > 0) {
            throw new IllegalArgumentException("finality is 0 to 10 s");
        }
        if (jumpPatience.isNegative() || jumpPatience.toDays() > 365) {
            throw new IllegalArgumentException("jump-patience is 0 to 365 days");
        }
    }

    Address firstAdmin() {
        return admin != null
                ? admin
                : KeyFile.read(requireNonNull(adminKeyFile)).address();
    }

    @Override
    public String toString() {
        return "the localnet in " + data;
    }
}
