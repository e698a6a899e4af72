package io.shelby4j.e2e.durability;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.host.Sql;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.Executors;

/**
 * Simulates a gateway's crash, without stopping the gateway. A step is a statement that writes to its database or a
 * transaction that it sends to the chain. From a chosen step on, none has any effect: triggers fail the statements, and
 * a proxy refuses the transactions. Both count steps with one database sequence, which a rollback does not reset.
 */
final class Crashes implements AutoCloseable {
    private static final long NEVER = 1_000_000_000;

    private final Sql sql;
    private final URI node;
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

    Crashes(TestNetwork network) throws IOException {
        this.sql = network.sql();
        this.node = URI.create(network.env("APTOS_NODE_URL"));
        sql.update("CREATE SEQUENCE public.steps_left INCREMENT -1 MINVALUE -%1$d MAXVALUE %1$d".formatted(NEVER));
        sql.update("""
                CREATE FUNCTION public.step() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                    IF nextval('public.steps_left') < 0 THEN RAISE 'the gateway has crashed'; END IF;
                    RETURN NULL;
                END $$
                """);
        for (String table : RecoveryDrill.tables(sql)) {
            // An insert into log_changes is part of the statement that it records.
            sql.update("CREATE TRIGGER step BEFORE %s ON gateway.%s EXECUTE FUNCTION public.step()"
                    .formatted(table.equals("log_changes") ? "DELETE" : "INSERT OR UPDATE OR DELETE", table));
        }
        proxy.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        proxy.createContext("/", this::relay);
        proxy.start();
        network.node(TestNetwork.GATEWAY)
                .settings()
                .put(
                        "shelby.chain.node-url",
                        "http://127.0.0.1:" + proxy.getAddress().getPort() + "/v1");
        network.restartGateway();
    }

    /** Runs the work with a crash after this many steps, and returns whether the work reached the crash. */
    boolean after(int steps, Runnable work) {
        allow(steps);
        try {
            work.run();
        } catch (RuntimeException e) {
            if (!hasCrashed()) {
                allow(NEVER);
                throw e;
            }
        }
        boolean crashed = hasCrashed();
        allow(NEVER);
        return crashed;
    }

    private void allow(long steps) {
        sql.any("SELECT setval('public.steps_left', $1)", steps);
    }

    private boolean hasCrashed() {
        return sql.any("SELECT FROM public.steps_left WHERE last_value < 0");
    }

    private void relay(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            if (exchange.getRequestURI().toString().equals("/v1/transactions")
                    && sql.any("SELECT WHERE nextval('public.steps_left') < 0")) {
                answer(exchange, 400, """
                        {"message": "the gateway has crashed", "error_code": "invalid_input"}""".getBytes(UTF_8));
                return;
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(node.resolve(exchange.getRequestURI()))
                    .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
            if (body.length > 0) {
                request.header("Content-Type", exchange.getRequestHeaders().getFirst("Content-Type"));
            }
            HttpResponse<byte[]> response = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                    .join();
            exchange.getResponseHeaders().putAll(response.headers().map());
            answer(exchange, response.statusCode(), response.body());
        }
    }

    private static void answer(HttpExchange exchange, int status, byte[] body) throws IOException {
        // Otherwise each response waits for a delayed ACK.
        exchange.getResponseHeaders().set("Connection", "close");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
    }

    @Override
    public void close() {
        proxy.stop(0);
        http.close();
    }
}
