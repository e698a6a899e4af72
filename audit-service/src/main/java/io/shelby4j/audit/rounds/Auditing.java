package io.shelby4j.audit.rounds;

import static java.util.Objects.requireNonNullElseGet;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyContract;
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

/** The parts of the service that audit. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(Auditing.Reach.class)
public class Auditing {
    /** @param url where other operators' audit services reach this one; by default, the address and port it listens on */
    @ConfigurationProperties("shelby.audit")
    record Reach(@Nullable URI url) {
        Reach {
            if (url != null
                    && (url.getHost() == null
                            || !String.valueOf(url.getScheme()).matches("https?"))) {
                throw new IllegalArgumentException("url looks like https://host:port, not '" + url + "'");
            }
        }
    }

    @Bean
    RunningEpoch.Watch epochs(Catalog catalog) {
        return new RunningEpoch.Watch(catalog.audits());
    }

    @Bean
    AnswerStore answerStore(Database database) {
        database.migrate(AnswerStore.SCHEMA);
        return new AnswerStore(database);
    }

    @Bean
    Peers peers(Catalog catalog, BackboneSettings backbone) {
        return new Peers(catalog.audits(), backbone);
    }

    @Bean
    Responder responder(OwnProviders providers, RunningEpoch.Watch epochs, ShelbyContract contract) {
        return new Responder(providers, epochs, contract.deployment());
    }

    @Bean
    RouterFunction<ServerResponse> auditRoutes(Responder responder) {
        return responder.routes();
    }

    @Bean
    Announcer announcer(OwnProviders providers, Catalog catalog, Clock clock) {
        return new Announcer(providers, catalog, clock);
    }

    @Bean
    ApplicationListener<WebServerInitializedEvent> whenListening(Announcer announcer, Reach reach) {
        return started ->
                announcer.listeningAt(requireNonNullElseGet(reach.url(), () -> ServiceHost.urlOf(started, "http")));
    }

    @Bean
    Worker audit(
            ShelbyContract contract,
            Catalog catalog,
            RunningEpoch.Watch epochs,
            OwnProviders providers,
            Peers peers,
            AnswerStore store,
            Announcer announcer) {
        Examiner examiner = new Examiner(peers, store, contract.deployment());
        return new Worker(
                "audit",
                Duration.ofMillis(500),
                new Rounds(contract, catalog, epochs, providers, examiner, announcer)::tick);
    }

    @Bean
    DutyKeeper dutyKeeper(
            OwnProviders providers,
            ShelbyContract contract,
            Catalog catalog,
            Responder responder,
            AnswerStore store,
            MeterRegistry meters) {
        return new DutyKeeper(providers, contract, catalog, responder, store, meters);
    }

    @Bean
    Worker answerDuties(DutyKeeper keeper) {
        return new Worker("answer-duties", Duration.ofSeconds(3), keeper::answerAll);
    }

    @Bean
    Worker forgetAnswers(DutyKeeper keeper) {
        return new Worker("forget-answers", Duration.ofMinutes(5), keeper::forgetOldAnswers);
    }
}
