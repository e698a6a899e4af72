package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.protocol.RequestId;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * The table of admin routes, and who may call each. A handler runs on a virtual thread, so it may block. {@link
 * Responses} says what it may return and throw.
 */
public final class AdminApi {
    static final String ROOT = "/admin/v1";

    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);

    private final Tokens tokens;
    private final ChangeLog changes;
    private final List<String> operations = new ArrayList<>();
    private final RouterFunctions.Builder router = RouterFunctions.route();

    /** A family of routes. The gateway serves every bean of this type. */
    public interface Section {
        void addTo(AdminApi api);
    }

    public AdminApi(Tokens tokens, ChangeLog changes, List<Section> sections) {
        this.tokens = tokens;
        this.changes = changes;
        sections.forEach(section -> section.addTo(this));
        router.route(
                RequestPredicates.path(ROOT + "/**"),
                http -> answer(() -> {
                    bearerOf(http);
                    throw new NoSuchElementException(
                            "there is no such route; " + ROOT + "/openapi.yaml lists them all");
                }));
    }

    public RouterFunction<ServerResponse> router() {
        return router.build();
    }

    /** Returns each route as {@code METHOD /path}. */
    public List<String> operations() {
        return List.copyOf(operations);
    }

    /** Adds a GET route that any token may call, including a read-only one. */
    void read(String path, Function<Request, Object> handler) {
        add(HttpMethod.GET, path, this::bearerOf, handler);
    }

    /** Adds a route that needs a full admin token. Each call is recorded in the change log as {@code action}. */
    void change(HttpMethod method, String path, String action, Function<Request, Object> handler) {
        step(method, path, request -> changes.record(action, request, handler));
    }

    /**
     * Adds a route that needs a full admin token but is not recorded, because it is one step of a change that another
     * route completes and records.
     */
    void step(HttpMethod method, String path, Function<Request, Object> handler) {
        add(method, path, this::adminOf, handler);
    }

    /** Adds a route whose caller is authenticated by {@code identify}, which throws to refuse the request. */
    void add(
            HttpMethod method,
            String path,
            Function<ServerRequest, Tokens.Holder> identify,
            Function<Request, Object> handler) {
        operations.add(method + " " + path);
        router.route(
                RequestPredicates.method(method).and(RequestPredicates.path(ROOT + path)),
                http -> answer(() -> handler.apply(new Request(http, identify.apply(http)))));
    }

    private Tokens.Holder bearerOf(ServerRequest http) {
        String[] sent = requireNonNullElse(http.headers().firstHeader(HttpHeaders.AUTHORIZATION), "")
                .split(" +", 2);
        if (sent.length < 2 || !sent[0].equalsIgnoreCase("Bearer")) {
            throw new AdminApiException(HttpStatus.UNAUTHORIZED, "send an admin token as Authorization: Bearer TOKEN");
        }
        return tokens.holderOf(sent[1])
                .orElseThrow(() ->
                        new AdminApiException(HttpStatus.UNAUTHORIZED, "this token is wrong, or has been revoked"));
    }

    private Tokens.Holder adminOf(ServerRequest http) {
        Tokens.Holder holder = bearerOf(http);
        if (holder.readOnly()) {
            throw new AdminApiException(HttpStatus.FORBIDDEN, "the token '" + holder.name() + "' is read-only");
        }
        return holder;
    }

    private static Mono<ServerResponse> answer(Supplier<Object> work) {
        return Mono.defer(() -> {
                    try (RequestId _ = RequestId.open(RequestId.random())) {
                        return Responses.of(work.get());
                    } catch (RuntimeException failure) {
                        return Responses.to(failure);
                    }
                })
                .subscribeOn(VIRTUAL_THREADS);
    }
}
