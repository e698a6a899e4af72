package io.shelby4j.chain;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Where the contract is. Services read this from {@code shelby.chain.*}.
 *
 * @param nodeUrl the node's REST API, ending in {@code /v1}
 */
public record ChainSettings(
        URI nodeUrl,
        int chainId,
        Address contract,
        @Nullable String apiKey) {
    public ChainSettings {
        if (nodeUrl == null || contract == null || chainId < 1 || chainId > 255) {
            throw new IllegalArgumentException(
                    "set shelby.chain.node-url, shelby.chain.contract and shelby.chain.chain-id (1 to 255)");
        }
        checkNodeUrl(nodeUrl);
        apiKey = apiKey == null || apiKey.isBlank() ? null : apiKey.strip();
    }

    public static void checkNodeUrl(URI url) {
        if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("https?")) {
            throw new IllegalArgumentException("a node's URL looks like https://host/v1, not '" + url + "'");
        }
    }

    public Deployment deployment() {
        return new Deployment(chainId, contract);
    }

    /** Leaves the API key out. */
    @Override
    public String toString() {
        return contract + " on chain " + chainId + " at " + nodeUrl;
    }
}
