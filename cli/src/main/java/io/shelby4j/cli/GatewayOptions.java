package io.shelby4j.cli;

import io.shelby4j.sdk.Gateways;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a client command finds its gateways. */
final class GatewayOptions {
    @Option(
            names = "--rpc-url",
            paramLabel = "URL",
            defaultValue = "${env:SHELBY_RPC_URL}",
            description =
                    "A gateway's native API; several, separated by commas, are tried in turn. Default: SHELBY_RPC_URL.")
    private @Nullable String urls;

    List<URI> named() {
        return urls == null
                ? List.of()
                : Stream.of(urls.split(",")).map(String::strip).map(URI::create).toList();
    }

    Gateways gateways() {
        return Gateways.parse(ChainOptions.required(urls, "--rpc-url", "SHELBY_RPC_URL"));
    }
}
