package io.shelby4j.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.BlobRecord;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/**
 * Sends requests to one gateway's native API, without retries. It uses the JDK's blocking client, which starts quickly.
 */
final class Gateway {
    private static final Duration CONNECT_LIMIT = Duration.ofSeconds(5);

    /** A gateway may wait half a minute for memory, and as long again for a provider. */
    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(75);

    /**
     * Limits a whole request that has a body, because sockets have no write timeout. It is long because sealing a large
     * blob is slow.
     */
    private static final Duration SEND_LIMIT = Duration.ofMinutes(10);

    private static final int MAX_JSON_BYTES = 8 << 20;
    private static final int MAX_MESSAGE_CHARS = 300;

    private final String base;
    private volatile boolean dishonest;

    interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    Gateway(URI url) {
        if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("https?")) {
            throw new IllegalArgumentException("a gateway's URL looks like https://host, not '" + url + "'");
        }
        this.base = url.toString().replaceFirst("/+$", "");
    }

    boolean isDishonest() {
        return dishonest;
    }

    GatewayFailure markDishonest(String how) {
        dishonest = true;
        return new GatewayFailure(how);
    }

    JsonNode get(String path) throws IOException {
        return json(open(path, Map.of()));
    }

    /** The caller closes the body. */
    InputStream open(String path, Map<String, String> headers) throws IOException {
        return answer(connection(path, headers));
    }

    JsonNode post(String path, Map<String, String> headers, Object body) throws IOException {
        byte[] bytes = JsonMapper.shared().writeValueAsBytes(body);
        return send("POST", connection(path, headers), "application/json", bytes.length, out -> out.write(bytes));
    }

    void put(String path, int length, Body body) throws IOException {
        send("PUT", connection(path, Map.of()), "application/octet-stream", length, body);
    }

    URI urlOf(BlobRecord blob) {
        return URI.create(base + "/v1/blobs/" + blob.owner() + "/"
                + URLEncoder.encode(blob.name(), UTF_8).replace("+", "%20").replace("%2F", "/"));
    }

    @Override
    public String toString() {
        return base;
    }

    private HttpURLConnection connection(String path, Map<String, String> headers) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) URI.create(base + path).toURL().openConnection();
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) CONNECT_LIMIT.toMillis());
        connection.setReadTimeout((int) SILENCE_LIMIT.toMillis());
        headers.forEach(connection::setRequestProperty);
        return connection;
    }

    private static JsonNode send(String method, HttpURLConnection connection, String type, int length, Body body)
            throws IOException {
        connection.setRequestMethod(method);
        connection.setRequestProperty("Content-Type", type);
        connection.setDoOutput(true);
        connection.setFixedLengthStreamingMode(length);
        connection.setReadTimeout((int) SEND_LIMIT.toMillis());
        Thread watchdog = Thread.startVirtualThread(() -> disconnectAfterSendLimit(connection));
        try (OutputStream out = connection.getOutputStream()) {
            body.writeTo(out);
        } finally {
            watchdog.interrupt();
        }
        return json(answer(connection));
    }

    private static void disconnectAfterSendLimit(HttpURLConnection connection) {
        try {
            Thread.sleep(SEND_LIMIT);
            connection.disconnect();
        } catch (InterruptedException _) {
            // The body was sent in time.
        }
    }

    private static InputStream answer(HttpURLConnection connection) throws IOException {
        int status = connection.getResponseCode();
        if (status == HttpURLConnection.HTTP_OK) {
            return connection.getInputStream();
        }
        JsonNode refusal = json(requireNonNullElse(connection.getErrorStream(), InputStream.nullInputStream()));
        String demand = connection.getHeaderField(PaymentDemand.HEADER);
        if (demand != null) {
            throw new PaymentRefused(parse(demand));
        }
        String message = refusal.path("error").asString("status " + status).replaceAll("\\p{Cc}", " ");
        boolean retryable = status >= 500
                || status == 429
                || Set.of("upload_not_found", "part_lost")
                        .contains(refusal.path("code").asString(""));
        throw new GatewayFailure(message.substring(0, Math.min(message.length(), MAX_MESSAGE_CHARS)), retryable);
    }

    private static PaymentDemand parse(String demand) throws GatewayFailure {
        try {
            return PaymentDemand.parse(demand);
        } catch (IllegalArgumentException _) {
            throw new GatewayFailure("its demand for payment cannot be read");
        }
    }

    private static JsonNode json(InputStream body) throws IOException {
        try (body) {
            byte[] bytes = body.readNBytes(MAX_JSON_BYTES + 1);
            if (bytes.length > MAX_JSON_BYTES) {
                throw new GatewayFailure("its answer is over " + (MAX_JSON_BYTES >> 20) + " MiB");
            }
            return JsonMapper.shared().readTree(bytes);
        } catch (JacksonException _) {
            return MissingNode.getInstance();
        }
    }
}
