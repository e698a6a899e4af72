package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNullElseGet;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.host.Worker;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The beans that answer challenges and audit other providers. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(AuditConfiguration.EndpointSettings.class)
public class AuditConfiguration {
    /** @param url where other operators' audit services reach this one; by default, the address and port it listens on */
    @ConfigurationProperties("shelby.audit")
    record EndpointSettings(@Nullable URI url) {
        EndpointSettings {
            if (url != null
                    && (url.getHost() == null
                            || !String.valueOf(url.getScheme()).matches("https?"))) {
                throw new IllegalArgumentException("url looks like https://host:port, not '" + url + "'");
            }
        }
    }

    @Bean
    RunningEpoch.Watch epochs(BlockingCatalog catalog) {
        return new RunningEpoch.Watch(catalog.audits());
    }

    @Bean
    AnswerStore answerStore(Database database) {
        database.migrate(AnswerStore.SCHEMA);
        return new AnswerStore(database.jdbc());
    }

    @Bean
    PeerAuditClient peers(BlockingCatalog catalog, BackboneSettings backbone) {
        return new PeerAuditClient(catalog.audits(), backbone);
    }

    @Bean
    ChallengeResponder responder(BlockingContract contract) {
        return new ChallengeResponder(contract.deployment());
    }

    @Bean
    RouterFunction<ServerResponse> auditRoutes(
            OwnProviders providers, RunningEpoch.Watch epochs, ChallengeResponder responder) {
        return new AuditRoutes(providers, epochs, responder).routes();
    }

    @Bean
    EndpointPublisher endpointPublisher(OwnProviders providers, BlockingCatalog catalog, Clock clock) {
        return new EndpointPublisher(providers, catalog, clock);
    }

    @Bean
    ApplicationListener<WebServerInitializedEvent> whenListening(
            EndpointPublisher endpointPublisher, EndpointSettings settings) {
        return started -> endpointPublisher.listeningAt(
                requireNonNullElseGet(settings.url(), () -> ServiceHost.urlOf(started, "http")));
    }

    @Bean
    Worker audit(
            BlockingContract contract,
            BlockingCatalog catalog,
            RunningEpoch.Watch epochs,
            OwnProviders providers,
            PeerAuditClient peers,
            AnswerStore store,
            EndpointPublisher endpointPublisher) {
        AnswerVerifier answerVerifier = new AnswerVerifier(peers, store, contract.deployment());
        return new Worker(
                "audit",
                Duration.ofMillis(500),
                new AuditRounds(contract, catalog, epochs, providers, answerVerifier, endpointPublisher)::tick);
    }

    @Bean
    DutyResponder dutyResponder(
            OwnProviders providers,
            BlockingContract contract,
            BlockingCatalog catalog,
            ChallengeResponder responder,
            AnswerStore store,
            MeterRegistry meters) {
        return new DutyResponder(providers, contract, catalog, responder, store, meters);
    }

    @Bean
    Worker answerDuties(DutyResponder dutyResponder) {
        return new Worker("answer-duties", Duration.ofSeconds(3), dutyResponder::answerAll);
    }

    @Bean
    Worker forgetAnswers(DutyResponder dutyResponder) {
        return new Worker("forget-answers", Duration.ofMinutes(5), dutyResponder::deleteOldAnswers);
    }
}
