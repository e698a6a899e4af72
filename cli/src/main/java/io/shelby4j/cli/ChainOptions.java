package io.shelby4j.cli;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import java.net.URI;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options with which a client command finds the chain and its key. The API key comes only from APTOS_API_KEY, since
 * anyone can read a command line.
 */
final class ChainOptions {
    @Option(
            names = "--node-url",
            paramLabel = "URL",
            defaultValue = "${env:APTOS_NODE_URL}",
            description = "The node's REST API, ending in /v1. Default: APTOS_NODE_URL.")
    private @Nullable URI nodeUrl;

    @Option(
            names = "--chain-id",
            paramLabel = "N",
            defaultValue = "${env:APTOS_CHAIN_ID}",
            description = "Refuse a node of any other chain. Default: APTOS_CHAIN_ID, or else the node's.")
    private @Nullable Integer chainId;

    @Option(
            names = "--contract",
            paramLabel = "ADDRESS",
            defaultValue = "${env:SHELBY_CONTRACT}",
            description = "Where the contract is published. Default: SHELBY_CONTRACT.")
    private @Nullable String contract;

    @Option(
            names = "--key-file",
            paramLabel = "FILE",
            defaultValue = "${env:SHELBY_KEY_FILE}",
            description = "The account's key. Default: SHELBY_KEY_FILE.")
    private @Nullable Path keyFile;

    /** Connects to the chain for the duration of the work. */
    void withContract(Consumer<BlockingContract> work) {
        try (ShelbyContract connection = ShelbyContract.connect(settings())) {
            work.accept(new BlockingContract(connection));
        }
    }

    ChainSettings settings() {
        URI url = required(nodeUrl, "--node-url", "APTOS_NODE_URL");
        Address address = Address.of(required(contract, "--contract", "SHELBY_CONTRACT"));
        String apiKey = System.getenv("APTOS_API_KEY");
        ChainSettings.checkNodeUrl(url);
        int id = chainId != null ? chainId : BlockingContract.chainIdAt(url, apiKey);
        return new ChainSettings(url, id, address, apiKey);
    }

    boolean namesANode() {
        return nodeUrl != null;
    }

    boolean namesAKey() {
        return keyFile != null;
    }

    Path keyFile() {
        return required(keyFile, "--key-file", "SHELBY_KEY_FILE");
    }

    AccountKey key() {
        return KeyFile.read(keyFile());
    }

    /** The address given, or else the key's own. */
    Address addressOr(@Nullable String given) {
        return given == null ? key().address() : Address.of(given);
    }

    static <T> T required(@Nullable T value, String option, String variable) {
        if (value == null) {
            throw new IllegalArgumentException("give " + option + " or set " + variable
                    + "; for a local network, source the env file in its data folder");
        }
        return value;
    }
}
