package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.identity.ConflictException;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.host.DatabaseException;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpStatus;
import tools.jackson.core.JacksonException;

/** A status and its reason, to send to the caller. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final Logger log = LoggerFactory.getLogger(Refusal.class);

    private final HttpStatus status;

    Refusal(HttpStatus status, @Nullable String reason) {
        super(requireNonNullElse(reason, status.getReasonPhrase()), null, false, false);
        this.status = status;
    }

    static Refusal of(RuntimeException failure) {
        return switch (failure) {
            case Refusal refusal -> refusal;
            case S3Exception s3 -> new Refusal(HttpStatus.valueOf(s3.error().status()), s3.getMessage());
            case NoSuchElementException _ -> new Refusal(HttpStatus.NOT_FOUND, failure.getMessage());
            case ConflictException _ -> new Refusal(HttpStatus.CONFLICT, failure.getMessage());
            case IllegalArgumentException _ -> new Refusal(HttpStatus.BAD_REQUEST, failure.getMessage());
            case JacksonException json -> new Refusal(HttpStatus.BAD_REQUEST, json.getOriginalMessage());
            case DataBufferLimitException _ ->
                new Refusal(HttpStatus.CONTENT_TOO_LARGE, "a JSON body has at most 256 KiB");
            case DatabaseException database
            when database.kind() == DatabaseException.Kind.NOT_TEXT ->
                new Refusal(HttpStatus.BAD_REQUEST, "a name cannot hold a NUL character");
            default -> {
                log.warn("An admin request failed", failure);
                yield new Refusal(HttpStatus.SERVICE_UNAVAILABLE, failure.getMessage());
            }
        };
    }

    HttpStatus status() {
        return status;
    }
}
