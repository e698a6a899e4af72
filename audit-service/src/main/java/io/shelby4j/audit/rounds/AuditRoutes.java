package io.shelby4j.audit.rounds;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.protocol.Address;
import java.util.concurrent.Executors;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * The HTTP route from which auditors fetch answers. Each request runs on a virtual thread, which is interrupted if the
 * client disconnects. No answer is served after its epoch has ended, so an auditor that did not store an answer cannot
 * fetch it later, when the contract asks for it.
 */
final class AuditRoutes {
    private static final Scheduler VIRTUAL_THREADS =
            Schedulers.fromExecutorService(Executors.newVirtualThreadPerTaskExecutor());

    private final OwnProviders providers;
    private final RunningEpoch.Watch epochs;
    private final ChallengeResponder responder;

    AuditRoutes(OwnProviders providers, RunningEpoch.Watch epochs, ChallengeResponder responder) {
        this.providers = providers;
        this.epochs = epochs;
        this.responder = responder;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(
                        "/v1/audits/{provider}/{epoch:\\d{1,18}}/{from:\\d{1,9}}",
                        request -> Mono.fromCallable(() -> serve(request))
                                .subscribeOn(VIRTUAL_THREADS)
                                .flatMap(response -> response)
                                .onErrorResume(
                                        IllegalArgumentException.class,
                                        bad -> error(HttpStatus.BAD_REQUEST, String.valueOf(bad.getMessage()))))
                .build();
    }

    private Mono<ServerResponse> serve(ServerRequest request) {
        Address address = Address.of(request.pathVariable("provider"));
        long epoch = Long.parseLong(request.pathVariable("epoch"));
        int from = Integer.parseInt(request.pathVariable("from"));
        RunningEpoch running =
                epochs.now().filter(found -> found.number() == epoch).orElse(null);
        if (running == null) {
            return error(HttpStatus.CONFLICT, "epoch " + epoch + " is not running here");
        }
        OwnProvider provider = providers.find(address).orElse(null);
        Seated seated = running.seatOf(address).orElse(null);
        if (provider == null || seated == null) {
            return error(HttpStatus.NOT_FOUND, address + " is not served here, or has no seat in this epoch");
        }
        try {
            return ServerResponse.ok()
                    .contentType(MediaType.APPLICATION_OCTET_STREAM)
                    .bodyValue(responder.page(running, provider, seated, from).toBytes());
        } catch (IllegalStateException epochEnded) {
            return error(HttpStatus.CONFLICT, String.valueOf(epochEnded.getMessage()));
        }
    }

    private static Mono<ServerResponse> error(HttpStatus status, String reason) {
        return ServerResponse.status(status).contentType(MediaType.TEXT_PLAIN).bodyValue(reason + "\n");
    }
}
