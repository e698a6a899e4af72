package io.shelby4j.storage;

import io.shelby4j.host.ThrottledLog;
import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.RequestId;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Builds the responses of the provider API. An error response is a status and one line of text. */
final class ProviderResponses {
    private static final Logger log = LoggerFactory.getLogger(ProviderResponses.class);

    /** A hung disk or an unreachable database fails every request in the same way. */
    private static final ThrottledLog failureLog = new ThrottledLog(log, Level.WARN);

    private ProviderResponses() {}

    static Mono<ServerResponse> send(byte[] answer) {
        return ServerResponse.ok()
                .contentType(MediaType.APPLICATION_OCTET_STREAM)
                .contentLength(answer.length)
                .body((response, _) ->
                        response.writeWith(Mono.just(response.bufferFactory().wrap(answer))));
    }

    static Mono<ServerResponse> refuse(ServerRequest request, Throwable error) {
        return ServerResponse.status(statusOf(error, request.headers().firstHeader(RequestId.HEADER)))
                .headers(headers -> {
                    if (error instanceof PaymentRefused refused) {
                        headers.set(PaymentDemand.HEADER, refused.demand().toString());
                    }
                })
                .contentType(MediaType.TEXT_PLAIN)
                .bodyValue(textOf(error) + "\n");
    }

    /** Also logs a failure that is not the caller's own doing. */
    static int statusOf(Throwable error, @Nullable String requestId) {
        Reason reason = switch (error) {
            case ProviderException known -> known.reason();
            case PaymentRefused _ -> Reason.UNPAID;
            case IllegalArgumentException _ -> Reason.BAD_REQUEST;
            default -> {
                try (RequestId _ = RequestId.open(requestId)) {
                    failureLog.log("A request failed: {}", error.toString());
                }
                yield Reason.UNAVAILABLE;
            }
        };
        return reason.status();
    }

    static String textOf(Throwable error) {
        return error instanceof RejectedExecutionException
                ? "too many reads and writes are waiting for the volume"
                : String.valueOf(error.getMessage());
    }
}
