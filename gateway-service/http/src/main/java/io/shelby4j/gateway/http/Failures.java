package io.shelby4j.gateway.http;

import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.R2dbcTransientException;
import io.shelby4j.catalog.CatalogUnavailable;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.objectstore.errors.ErrorCode;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.host.DatabaseException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what a client is told when a request for an object or a bucket fails. */
public final class Failures {
    private static final Logger log = LoggerFactory.getLogger(Failures.class);

    /** The failure's own message names the chain's node, which only the operator should see. */
    private static final String CHAIN_UNAVAILABLE =
            "The gateway cannot get what it needs from the chain; its log says why.";

    private Failures() {}

    public static int status(ErrorCode error) {
        return switch (error.kind()) {
            case INVALID -> 400;
            case DENIED -> 403;
            case NOT_FOUND -> 404;
            case NOT_ALLOWED -> 405;
            case CONFLICT -> 409;
            case LENGTH_REQUIRED -> 411;
            case PRECONDITION_FAILED -> 412;
            case OUT_OF_RANGE -> 416;
            case INTERNAL -> 500;
            case NOT_IMPLEMENTED -> 501;
            case UNAVAILABLE -> 503;
            case FULL -> 507;
        };
    }

    /** Returns the refusal to send, and logs any failure that is not the client's own doing. */
    public static RefusedException explain(RuntimeException failure) {
        if (failure instanceof RefusedException refusal) {
            return refusal;
        }
        RefusedException known = switch (failure) {
            case NetworkException network ->
                (switch (network.kind()) {
                            case FULL -> ObjectError.InsufficientStorage;
                            case OVERLOADED -> ObjectError.SlowDown;
                            case UNAVAILABLE -> ObjectError.ServiceUnavailable;
                        })
                        .because(String.valueOf(failure.getMessage()));
            case ContractAbort abort
            when abort.error() == ContractError.NO_CAPACITY ->
                ObjectError.InsufficientStorage.because("Storage is full: " + abort.getMessage());
            case ContractAbort _, CatalogUnavailable _ ->
                ObjectError.ServiceUnavailable.because(String.valueOf(failure.getMessage()));
            case ChainException _ -> ObjectError.ServiceUnavailable.because(CHAIN_UNAVAILABLE);
            case DatabaseException database
            when Extents.lostTheirBlob(database) ->
                ObjectError.ServiceUnavailable.because(
                        "The write took so long that its blob was deleted, so nothing was stored.");
            case DatabaseException database ->
                switch (database.kind()) {
                    case DISK_FULL ->
                        ObjectError.InsufficientStorage.because("Storage is full: the gateway's database has no room.");
                    case BUSY, DEADLOCK -> ObjectError.SlowDown.because("The gateway's database is busy.");
                    case UNAVAILABLE ->
                        ObjectError.ServiceUnavailable.because("The gateway's database is not available.");
                    case CONSTRAINT, NOT_TEXT, OTHER -> null;
                };
            case R2dbcNonTransientResourceException _, R2dbcTransientException _ ->
                ObjectError.ServiceUnavailable.because("The gateway's database is not available.");

            default -> null;
        };
        if (known == null) {
            log.error("A request failed", failure);
            return ObjectError.InternalError.exception();
        }
        log.warn("A request failed: {}", failure.getMessage());
        return known;
    }
}
