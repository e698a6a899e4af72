package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Failures;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import io.shelby4j.host.DatabaseException;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpStatus;
import tools.jackson.core.JacksonException;

/** An error response of the admin API: an HTTP status and the reason to send to the caller. */
final class AdminApiException extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final Logger log = LoggerFactory.getLogger(AdminApiException.class);

    private final HttpStatus status;

    AdminApiException(HttpStatus status, @Nullable String reason) {
        super(requireNonNullElse(reason, status.getReasonPhrase()), null, false, false);
        this.status = status;
    }

    static AdminApiException of(RuntimeException failure) {
        return switch (failure) {
            case AdminApiException refusal -> refusal;
            case RefusedException refused ->
                new AdminApiException(HttpStatus.valueOf(Failures.status(refused.error())), refused.getMessage());
            case NoSuchElementException _ -> new AdminApiException(HttpStatus.NOT_FOUND, failure.getMessage());
            case ConflictException _ -> new AdminApiException(HttpStatus.CONFLICT, failure.getMessage());
            case IllegalArgumentException _ -> new AdminApiException(HttpStatus.BAD_REQUEST, failure.getMessage());
            case JacksonException json -> new AdminApiException(HttpStatus.BAD_REQUEST, json.getOriginalMessage());
            case DataBufferLimitException _ ->
                new AdminApiException(HttpStatus.CONTENT_TOO_LARGE, "a JSON body has at most 256 KiB");
            case DatabaseException database
            when database.kind() == DatabaseException.Kind.NOT_TEXT ->
                new AdminApiException(HttpStatus.BAD_REQUEST, "a name cannot hold a NUL character");
            default -> {
                log.warn("An admin request failed", failure);
                yield new AdminApiException(HttpStatus.SERVICE_UNAVAILABLE, failure.getMessage());
            }
        };
    }

    HttpStatus status() {
        return status;
    }
}
