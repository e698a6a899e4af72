package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.CatalogUnavailable;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.blobstore.transfer.RelayedUpload;
import io.shelby4j.gateway.http.Exchange;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.host.DatabaseException;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import tools.jackson.core.JacksonException;

/** The native API's routes, as {@code openapi.yaml} describes them, and the error code for each kind of failure. */
public final class NativeApi {
    private static final Logger log = LoggerFactory.getLogger(NativeApi.class);

    /**
     * Any web page may call this port, since it takes no cookies. Whatever a browser gets from here is sandboxed: it runs no
     * script and has no origin.
     */
    private static final Map<String, String> COMMON_HEADERS = Map.of(
            "Access-Control-Allow-Origin", "*",
            "Access-Control-Expose-Headers", "*",
            "Cross-Origin-Resource-Policy", "cross-origin",
            "Content-Security-Policy", "sandbox",
            "X-Content-Type-Options", "nosniff");

    /** The path has been decoded once already, and a semicolon in a blob's name does not start a parameter. */
    private static final PathContainer.Options VERBATIM = PathContainer.Options.create('/', false);

    private final List<Route> routes = new ArrayList<>();
    private final HeapBudget heap;

    private interface Operation {
        Response answer(Request request) throws IOException, InterruptedException;
    }

    private record Route(HttpMethod method, String template, PathPattern path, Operation operation) {
        /** Reads a blob's name from the path itself, because {@link PathPattern} would decode a "%2F" a second time. */
        String nameIn(PathContainer matched) {
            String prefix = template.substring(0, template.indexOf("{name}"));
            int start = PathContainer.parsePath(prefix, VERBATIM).elements().size();
            return start < matched.elements().size() ? matched.subPath(start).value() : "";
        }
    }

    /** @param uploadBufferBytes heap for the chunksets of uploads that are arriving */
    public NativeApi(
            Catalog catalog,
            ShelbyContract contract,
            BlobWriter writer,
            BlobReader reader,
            ReadBilling billing,
            HeapBudget heap,
            long uploadBufferBytes,
            Clock clock) {
        this.heap = heap;
        BlobLookup blobs = new BlobLookup(catalog, contract, clock);
        Uploads uploads = new Uploads(blobs, writer, new UploadBuffers(uploadBufferBytes));
        Downloads downloads = new Downloads(blobs, reader, billing, heap);
        Function<Request, BlobRecord> byId = request -> blobs.readable(new BlobId(request.pathNumber("id")));
        add(HttpMethod.POST, "/v1/multipart-uploads", uploads::start);
        add(HttpMethod.GET, "/v1/multipart-uploads/{id}", uploads::show);
        add(HttpMethod.PUT, "/v1/multipart-uploads/{id}/parts/{part}", uploads::put);
        add(HttpMethod.POST, "/v1/multipart-uploads/{id}/complete", uploads::complete);
        add(HttpMethod.GET, "/v1/blobs/{account}/{name}", downloads::bytes);
        add(HttpMethod.GET, "/v1/proofs/{id}", downloads::proofs);
        add(HttpMethod.GET, "/v1/accounts/{account}/blobs", new BlobListing(blobs)::page);
        add(HttpMethod.POST, "/v1/graphql", new GraphqlApi(blobs::current)::answer);
        add(HttpMethod.GET, "/v1/prices", _ -> billing.prices());
        add(HttpMethod.POST, "/v1/vouchers", billing::takeVoucher);
        add(HttpMethod.POST, "/v1/sponsorships/{id}", request -> billing.sponsor(request, byId.apply(request)));
        add(HttpMethod.GET, "/v1/sponsorships/{id}", request -> billing.sponsorship(byId.apply(request)));
        add(HttpMethod.GET, "/v1/openapi.yaml", _ -> Response.ok().body("application/yaml", resource("openapi.yaml")));
    }

    /** Returns each route as its method and path, such as {@code GET /v1/proofs/{id}}. */
    public List<String> routes() {
        return routes.stream()
                .map(route -> route.method() + " " + route.template())
                .toList();
    }

    /** Returns a response for every request, including those that fail. */
    Response answer(Exchange exchange) {
        Response response;
        try {
            response = heap.admit(() -> answerAdmitted(new Request(exchange)));
        } catch (NetworkException overloaded) {
            response = refusal(overloaded).toResponse();
        }
        COMMON_HEADERS.forEach(response::header);
        return response;
    }

    private Response answerAdmitted(Request request) {
        try {
            return request.method().equals(HttpMethod.OPTIONS) ? preflight(request) : dispatch(request);
        } catch (ReadBilling.Unpaid unpaid) {
            return unpaid.response();
        } catch (IOException | InterruptedException | RuntimeException e) {
            return refusal(e).toResponse();
        }
    }

    static byte[] resource(String name) {
        try {
            return new ClassPathResource("rpc/" + name, NativeApi.class.getClassLoader()).getContentAsByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** In a template, {@code {name}} is a blob's name, which takes the whole rest of the path. */
    private void add(HttpMethod method, String template, Operation operation) {
        PathPatternParser parser = new PathPatternParser();
        parser.setPathOptions(VERBATIM);
        routes.add(new Route(method, template, parser.parse(template.replace("{name}", "{*name}")), operation));
    }

    private Response dispatch(Request request) throws IOException, InterruptedException {
        HttpMethod method = request.method().equals(HttpMethod.HEAD) ? HttpMethod.GET : request.method();
        PathContainer path = PathContainer.parsePath(request.uri().getPath(), VERBATIM);
        for (Route route : routes) {
            PathPattern.PathMatchInfo match =
                    route.method().equals(method) ? route.path().matchAndExtract(path) : null;
            if (match != null) {
                Map<String, String> variables = new HashMap<>(match.getUriVariables());
                variables.computeIfPresent("name", (_, _) -> route.nameIn(path));
                if (!variables.containsValue("")) {
                    request.bind(variables);
                    return route.operation().answer(request);
                }
            }
        }
        throw new NativeApiException(404, "no_such_route", "there is no such route; /v1/openapi.yaml lists them");
    }

    private static Response preflight(Request request) {
        return Responses.empty(204)
                .header(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS, "GET, HEAD, POST, PUT")
                .header(
                        HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS,
                        requireNonNullElse(request.header(HttpHeaders.ACCESS_CONTROL_REQUEST_HEADERS), "*"))
                .header(HttpHeaders.ACCESS_CONTROL_MAX_AGE, Duration.ofDays(1).toSeconds());
    }

    private static NativeApiException refusal(Exception failure) {
        String message = String.valueOf(failure.getMessage());
        return switch (failure) {
            case NativeApiException known -> known;
            case IllegalArgumentException _ -> NativeApiException.invalid(message);
            case JacksonException json -> NativeApiException.invalid(json.getOriginalMessage());
            case IOException _ -> NativeApiException.invalid("the body was cut short");
            case RelayedUpload.WrongBytes _ -> new NativeApiException(422, "wrong_bytes", message);
            case DatabaseException database
            when database.kind() == DatabaseException.Kind.BUSY
                    || database.kind() == DatabaseException.Kind.UNAVAILABLE ->
                new NativeApiException(503, "unavailable", "the gateway's database is not available");
            case ContractAbort _ -> new NativeApiException(409, "contract_refused", message);
            case NetworkException network ->
                switch (network.kind()) {
                    case FULL -> new NativeApiException(507, "storage_full", message);
                    case OVERLOADED -> new NativeApiException(503, "overloaded", message);
                    case UNAVAILABLE -> new NativeApiException(503, "unavailable", message);
                };
            case ChainException _, CatalogUnavailable _ -> {
                log.warn("A native request failed: {}", message);
                yield new NativeApiException(
                        503, "unavailable", "the gateway cannot get what it needs from the chain; its log says why");
            }
            default -> {
                log.warn("A native request failed", failure);
                yield new NativeApiException(500, "internal_error", "the gateway failed; its log says why");
            }
        };
    }
}
