package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.s3.wire.AmzDates;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An S3 client that sends exactly what it is told to, with a signer of its own, for what real clients will not do. */
public final class RawS3 {
    private final int port;
    private final Credentials key;
    private final Clock clock;

    /** @param headers under their names as they came */
    public record Response(int status, Map<String, String> headers, String body) {
        public String header(String name) {
            return headers.entrySet().stream()
                    .filter(each -> each.getKey().equalsIgnoreCase(name))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(null);
        }

        /** The text of every element with this name. */
        public List<String> all(String element) {
            return Pattern.compile("<" + element + ">([^<]*)<")
                    .matcher(body)
                    .results()
                    .map(match -> match.group(1))
                    .toList();
        }

        /** Such as {@code 200}, or {@code 404 NoSuchKey}. */
        public String outcome() {
            return status < 400 ? Integer.toString(status) : (status + " " + String.join("", all("Code"))).strip();
        }
    }

    public RawS3(int port, Credentials key, Clock clock) {
        this.port = port;
        this.key = key;
        this.clock = clock;
    }

    /** Headers are names and values in turn. Bodies, here and in the response, have one character for each byte. */
    public Response send(String method, String target, String body, String... headers) {
        try (Connection connection = connect()) {
            connection.write(head(method, target, body.length(), headers) + body);
            return connection.read(method.equals("HEAD"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Response get(String target, String... headers) {
        return send("GET", target, "", headers);
    }

    public Response put(String target, String body, String... headers) {
        return send("PUT", target, body, headers);
    }

    /** The signed head of a request. */
    public String head(String method, String target, long length, String... pairs) {
        String time = AmzDates.format(clock.instant());
        SortedMap<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.put("host", "127.0.0.1:" + port);
        if (key != null) {
            headers.putAll(Map.of("x-amz-date", time, "x-amz-content-sha256", "UNSIGNED-PAYLOAD"));
        }
        for (int i = 0; i < pairs.length; i += 2) {
            headers.put(pairs[i], pairs[i + 1]);
        }
        if (!headers.containsKey("transfer-encoding")) {
            headers.put("content-length", Long.toString(length));
        }
        if (key != null) {
            headers.put("authorization", authorization(method, target, headers));
        }
        StringBuilder head = new StringBuilder(method + " " + target + " HTTP/1.1\r\n");
        headers.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
        return head + "\r\n";
    }

    private String authorization(String method, String target, SortedMap<String, String> headers) {
        String[] pathAndQuery = (target + "?").split("\\?", -1);
        String query = Stream.of(pathAndQuery[1].split("&"))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> (pair.contains("=") ? pair : pair + "=").replace("/", "%2F"))
                .sorted(Comparator.comparing(pair -> pair.substring(0, pair.indexOf('='))))
                .collect(Collectors.joining("&"));
        StringBuilder lines = new StringBuilder();
        headers.forEach((name, value) -> lines.append(name.toLowerCase(Locale.ROOT) + ":" + value + "\n"));
        String signed = String.join(";", headers.keySet()).toLowerCase(Locale.ROOT);
        String canonical =
                String.join("\n", method, pathAndQuery[0], query, lines, signed, headers.get("x-amz-content-sha256"));
        String time = headers.get("x-amz-date");
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        String text = String.join("\n", "AWS4-HMAC-SHA256", time, scope, Data.sha256(canonical.getBytes(ISO_8859_1)));
        return "AWS4-HMAC-SHA256 Credential=%s/%s, SignedHeaders=%s, Signature=%s"
                .formatted(key.accessKeyId(), scope, signed, sign(scope, text));
    }

    /** A presigned path and query, with one parameter of the caller's. */
    public String presign(String method, String path, String name, String value) {
        String time = AmzDates.format(clock.instant());
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        SortedMap<String, String> parameters = new TreeMap<>(Map.of(
                "X-Amz-Algorithm",
                "AWS4-HMAC-SHA256",
                "X-Amz-Credential",
                key.accessKeyId() + "/" + scope,
                "X-Amz-Date",
                time,
                "X-Amz-Expires",
                "600",
                "X-Amz-SignedHeaders",
                "host",
                name,
                value));
        String query = parameters.entrySet().stream()
                .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        String canonical = String.join(
                "\n",
                method,
                path,
                query,
                "host:127.0.0.1:" + port + "\n",
                "host",
                parameters.getOrDefault("X-Amz-Content-Sha256", "UNSIGNED-PAYLOAD"));
        return path + "?" + query + "&X-Amz-Signature="
                + sign(
                        scope,
                        String.join("\n", "AWS4-HMAC-SHA256", time, scope, Data.sha256(canonical.getBytes(UTF_8))));
    }

    public String sign(String scope, String text) {
        byte[] mac = ("AWS4" + key.secretAccessKey()).getBytes(UTF_8);
        for (String step :
                Stream.concat(Stream.of(scope.split("/")), Stream.of(text)).toList()) {
            mac = Crypto.hmacSha256(mac, step.getBytes(UTF_8));
        }
        return HexFormat.of().formatHex(mac);
    }

    public Connection connect() throws IOException {
        return new Connection(new Socket(InetAddress.getLoopbackAddress(), port));
    }

    public static final class Connection implements AutoCloseable {
        private final Socket socket;
        private final InputStream input;

        private Connection(Socket socket) throws IOException {
            this.socket = socket;
            this.input = new BufferedInputStream(socket.getInputStream());
            socket.setSoTimeout(120_000);
        }

        public void write(String bytes) throws IOException {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        }

        public void stopSending() throws IOException {
            socket.shutdownOutput();
        }

        public Response read(boolean headOnly) throws IOException {
            int status = Integer.parseInt(line().substring(9, 12));
            Map<String, String> headers = new HashMap<>();
            for (String line = line(); !line.isEmpty(); line = line()) {
                headers.put(
                        line.substring(0, line.indexOf(':')),
                        line.substring(line.indexOf(':') + 1).strip());
            }
            Response head = new Response(status, headers, "");
            String length = head.header("content-length");
            return headOnly || length == null
                    ? head
                    : new Response(status, headers, readBody(Integer.parseInt(length)));
        }

        /** Fewer bytes if the connection closes first. */
        public String readBody(int length) throws IOException {
            return new String(input.readNBytes(length), ISO_8859_1);
        }

        private String line() throws IOException {
            StringBuilder line = new StringBuilder();
            for (int next = input.read(); next != '\n'; next = input.read()) {
                if (next < 0) {
                    throw new IOException("the connection closed without an answer");
                }
                line.append((char) next);
            }
            return line.toString().strip();
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }
    }
}
