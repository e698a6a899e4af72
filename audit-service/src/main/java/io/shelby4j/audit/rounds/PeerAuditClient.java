package io.shelby4j.audit.rounds;

import io.netty.channel.ChannelOption;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.catalog.AuditCatalog;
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

/** Fetches answers from the audit services that providers have named on the chain. */
final class PeerAuditClient {
    private static final Logger log = LoggerFactory.getLogger(PeerAuditClient.class);

    private final AuditCatalog catalog;
    private final WebClient http;

    PeerAuditClient(AuditCatalog catalog, BackboneSettings backbone) {
        this.catalog = catalog;
        // A peer is asked once in a round, and a connection would not last until the next.
        HttpClient client = backbone.configure(HttpClient.newConnection()
                .resolver(DefaultAddressResolverGroup.INSTANCE)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 3000));
        this.http = WebClient.builder()
                .clientConnector(new ReactorClientHttpConnector(client))
                .codecs(codecs -> codecs.defaultCodecs().maxInMemorySize(AnswerPage.MAX_BYTES))
                .build();
    }

    /**
     * The answers are unchecked. Empty if the peer has no address, refuses or sends nonsense. It may also take for ever,
     * so the caller sets the limit, and interrupts.
     */
    Optional<List<Answer>> fetch(Address provider, long epoch, int from) {
        String path = "/v1/audits/" + provider + "/" + epoch + "/" + from;
        return catalog.auditUrl(provider)
                .flatMap(base -> Mono.defer(() -> get(URI.create(base.toString().replaceFirst("/+$", "") + path)))
                        .doOnError(failure -> log.debug("No answers from {}: {}", provider.brief(), failure.toString()))
                        .onErrorComplete())
                .blockOptional();
    }

    private Mono<List<Answer>> get(URI page) {
        return http.get()
                .uri(page)
                .retrieve()
                .bodyToMono(byte[].class)
                .map(bytes -> AnswerPage.parse(bytes).answers());
    }
}
