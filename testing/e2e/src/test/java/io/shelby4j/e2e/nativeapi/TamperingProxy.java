package io.shelby4j.e2e.nativeapi;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.payments.Payment;
import io.shelby4j.payments.PaymentDemand;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** A gateway that passes requests to a real one, and changes the answers. */
final class TamperingProxy implements AutoCloseable {
    final List<String> requests = new CopyOnWriteArrayList<>();
    volatile Predicate<String> refuses = _ -> false;
    volatile BiFunction<String, byte[], byte[]> changes = (_, answer) -> answer;

    private final HttpServer server =
            HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    private final HttpClient http = HttpClient.newHttpClient();
    private final String real;

    TamperingProxy(TestNetwork network) throws IOException {
        real = network.env("SHELBY_RPC_URL");
        server.createContext("/", this::pass);
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private void pass(HttpExchange exchange) throws IOException {
        try (exchange) {
            String target = exchange.getRequestURI().toString();
            byte[] body = exchange.getRequestBody().readAllBytes();
            requests.add(target);
            if (refuses.test(target)) {
                exchange.sendResponseHeaders(403, -1);
                return;
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(real + target))
                    .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
            Optional.ofNullable(exchange.getRequestHeaders().getFirst(Payment.HEADER))
                    .ifPresent(value -> request.header(Payment.HEADER, value));
            HttpResponse<byte[]> answer = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                    .join();
            answer.headers()
                    .firstValue(PaymentDemand.HEADER)
                    .ifPresent(value -> exchange.getResponseHeaders().set(PaymentDemand.HEADER, value));
            exchange.sendResponseHeaders(answer.statusCode(), 0);
            exchange.getResponseBody()
                    .write(answer.statusCode() == 200 ? changes.apply(target, answer.body()) : answer.body());
        }
    }

    @Override
    public void close() {
        server.stop(0);
        http.close();
    }
}
