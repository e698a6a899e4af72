package io.shelby4j.indexer;

import java.net.URI;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The indexer's settings.
 *
 * @param streamUrl the gRPC transaction stream; without one, the node is polled over REST
 * @param rebuild whether to empty the catalog at start-up and read the chain again
 * @param startVersion the ledger version at which an empty catalog starts, at or before the contract's publication
 * @param silenceLimit how long the stream may send nothing before it is opened again
 */
@ConfigurationProperties("shelby.indexer")
record IndexerSettings(
        @Nullable URI streamUrl,
        @DefaultValue("false") boolean rebuild,
        @DefaultValue("0") long startVersion,
        @DefaultValue("5s") Duration silenceLimit) {

    IndexerSettings {
        if (startVersion < 0 || !silenceLimit.isPositive()) {
            throw new IllegalArgumentException("start-version cannot be negative, and silence-limit must be positive");
        }
    }
}
