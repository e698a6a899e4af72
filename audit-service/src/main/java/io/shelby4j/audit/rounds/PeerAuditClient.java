package io.shelby4j.audit.rounds;

import io.netty.channel.ChannelOption;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.blocking.BlockingAuditCatalog;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.protocol.Address;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/**
 * Blocking calls that fetch answers from other operators' audit services, at the URLs that their providers have
 * published on the chain.
 */
final class PeerAuditClient {
    private static final Logger log = LoggerFactory.getLogger(PeerAuditClient.class);

    private final BlockingAuditCatalog catalog;
    private final WebClient http;

    PeerAuditClient(BlockingAuditCatalog catalog, BackboneSettings backbone) {
        this.catalog = catalog;
        // Connections are not pooled, because each service is called once in a round, and an idle connection would not
        // last until the next.
        HttpClient client = backbone.configure(HttpClient.newConnection()
                .resolver(DefaultAddressResolverGroup.INSTANCE)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 3000));
        this.http = WebClient.builder()
                .clientConnector(new ReactorClientHttpConnector(client))
                .codecs(codecs -> codecs.defaultCodecs().maxInMemorySize(AnswerPage.MAX_BYTES))
                .build();
    }

    /**
     * Returns answers that have not been verified, or nothing if the service has no URL, refuses, or sends a malformed
     * page. There is no timeout, so the caller must interrupt a call that takes too long.
     */
    Optional<List<Answer>> fetch(Address provider, long epoch, int from) {
        String path = "/v1/audits/" + provider + "/" + epoch + "/" + from;
        return catalog.auditUrl(provider)
                .flatMap(base -> Mono.defer(() -> get(URI.create(base.toString().replaceFirst("/+$", "") + path)))
                        .doOnError(failure -> log.debug("No answers from {}: {}", provider.brief(), failure.toString()))
                        .onErrorComplete()
                        .blockOptional());
    }

    private Mono<List<Answer>> get(URI page) {
        return http.get()
                .uri(page)
                .retrieve()
                .bodyToMono(byte[].class)
                .map(bytes -> AnswerPage.parse(bytes).answers());
    }
}
