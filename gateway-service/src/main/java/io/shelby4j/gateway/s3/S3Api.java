package io.shelby4j.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import io.r2dbc.spi.R2dbcNonTransientResourceException;
import io.r2dbc.spi.R2dbcTransientException;
import io.shelby4j.catalog.CatalogUnavailable;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.objectstore.access.ConditionContext;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.VersionChangedException;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Handler;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Tags;
import io.shelby4j.host.DatabaseException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a request through authentication, routing and authorisation, and turns every failure into S3's error. */
public final class S3Api implements S3Handler.Api {
    private static final Logger log = LoggerFactory.getLogger(S3Api.class);
    private static final int ATTEMPTS_AT_A_CHANGING_KEY = 20;

    private final Backend backend;

    private final Runnable beforeWrite;
    private final Clock clock;
    private final Routes routes;
    private final BucketOperations buckets;

    /** @param beforeWrite throws while the gateway may only read */
    public S3Api(Backend backend, Runnable beforeWrite, Clock clock) {
        this.beforeWrite = beforeWrite;
        this.backend = backend;

        this.clock = clock;
        this.routes = new Routes(backend);
        this.buckets = new BucketOperations(backend);
    }

    /** Each operation on a bucket or key, as {@code METHOD /bucket[/key][?selector]}. */
    public List<String> operations() {
        return routes.all().stream()
                .map(route -> route.method()
                        + (route.target() == Route.Target.KEY ? " /bucket/key" : " /bucket")
                        + (route.selector().isEmpty() ? "" : "?" + route.selector()))
                .toList();
    }

    @Override
    public S3Response answer(S3Request request, String requestId) {
        try {
            return backend.heap().admit(() -> answerAdmitted(request, requestId));
        } catch (NetworkException overloaded) {
            return translate(overloaded).toResponse(requestId, request.rawPath());
        }
    }

    private S3Response answerAdmitted(S3Request request, String requestId) {
        Optional<Bucket> bucket = Optional.empty();
        S3Response response;
        try {
            bucket = backend.buckets().find(request.bucket());
            if (request.method().equals("OPTIONS")) {
                return Cors.preflight(request, bucket.orElseThrow(S3Error.NoSuchBucket::exception));
            }
            response = dispatch(request, bucket, backend.signatures().signerOf(request));
        } catch (RuntimeException e) {
            response = translate(e).toResponse(requestId, request.rawPath());
        }
        return bucket.isPresent() ? Cors.decorate(request, bucket.get(), response) : response;
    }

    /** For the admin API, which has checked its own caller. A refusal is thrown. */
    public S3Response answerAsOwner(Bucket bucket, S3Request request) {
        try {
            User owner = backend.users().find(bucket.owner()).orElseThrow(S3Error.NoSuchBucket::exception);
            return dispatch(request, Optional.of(bucket), new Signer(owner, Signer.Method.NONE, null));
        } catch (RuntimeException e) {
            throw translate(e);
        }
    }

    private S3Response dispatch(S3Request request, Optional<Bucket> found, Signer signer) {
        refuseUnsupportedHeaders(request.headers());
        if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
            beforeWrite.run();
        }
        String selector = routes.selectorOf(request);
        String key = request.key();
        if (request.bucket().isEmpty()) {
            if (!request.method().equals("GET") || !selector.isEmpty() || !key.isEmpty()) {
                throw S3Error.MethodNotAllowed.exception();
            }
            return buckets.list(request, signer);
        }
        if (request.method().equals("PUT") && key.isEmpty() && selector.isEmpty()) {
            return buckets.create(request, signer);
        }
        Route route = routes.find(request.method(), key.isEmpty() ? Route.Target.BUCKET : Route.Target.KEY, selector);
        Bucket bucket = found.orElseThrow(S3Error.NoSuchBucket::exception);
        if (!requireNonNullElse(request.header("x-amz-expected-bucket-owner"), bucket.owner())
                .equals(bucket.owner())) {
            throw S3Error.AccessDenied.exception();
        }
        Map<String, String> tags = Tags.fromHeader(request.header("x-amz-tagging"));
        Call call = new Call(
                bucket,
                key,
                new ConditionContext(
                        signer, request, request.headers(), tags, request.query("prefix"), null, clock.instant()));
        if (route.action() != null) {
            call.require(route.action());
        }
        return run(route, call);
    }

    private static S3Response run(Route route, Call call) {
        for (int attempt = 1; ; attempt++) {
            try {
                return route.operation().apply(call);
            } catch (VersionChangedException _) {
                if (attempt == ATTEMPTS_AT_A_CHANGING_KEY) {
                    throw S3Error.SlowDown.because("The key is being rewritten faster than it can be read.");
                }
            }
        }
    }

    /** Each of these would turn a PUT into something else, which must not be mistaken for an overwrite. */
    private static void refuseUnsupportedHeaders(Fields headers) {
        for (String header : List.of("x-amz-write-offset-bytes", "x-amz-rename-source")) {
            if (headers.has(header)) {
                throw S3Error.NotImplemented.because("The header " + header + " is not supported.");
            }
        }
        if (!requireNonNullElse(headers.get("transfer-encoding"), "chunked").equalsIgnoreCase("chunked")) {
            throw S3Error.NotImplemented.because("The only transfer encoding is chunked.");
        }
        if (headers.has("x-amz-security-token")) {
            throw S3Error.InvalidToken.exception();
        }
    }

    private static S3Exception translate(RuntimeException failure) {
        if (failure instanceof S3Exception refusal) {
            return refusal;
        }
        S3Exception known = switch (failure) {
            case NetworkException network ->
                (switch (network.kind()) {
                            case FULL -> S3Error.InsufficientStorage;
                            case OVERLOADED -> S3Error.SlowDown;
                            case UNAVAILABLE -> S3Error.ServiceUnavailable;
                        })
                        .because(String.valueOf(failure.getMessage()));
            case ContractAbort abort
            when abort.error() == ContractError.NO_CAPACITY ->
                S3Error.InsufficientStorage.because("Storage is full: " + abort.getMessage());
            case ChainException _, CatalogUnavailable _ ->
                S3Error.ServiceUnavailable.because(String.valueOf(failure.getMessage()));
            case DatabaseException database ->
                switch (database.kind()) {
                    case DISK_FULL ->
                        S3Error.InsufficientStorage.because("Storage is full: the gateway's database has no room.");
                    case BUSY, DEADLOCK -> S3Error.SlowDown.because("The gateway's database is busy.");
                    case UNAVAILABLE -> S3Error.ServiceUnavailable.because("The gateway's database is not available.");
                    case CONSTRAINT, NOT_TEXT, OTHER -> null;
                };
            case R2dbcNonTransientResourceException _, R2dbcTransientException _ ->
                S3Error.ServiceUnavailable.because("The gateway's database is not available.");

            default -> null;
        };
        if (known == null) {
            log.error("A request failed", failure);
            return S3Error.InternalError.exception();
        }
        log.warn("A request failed: {}", failure.getMessage());
        return known;
    }
}
