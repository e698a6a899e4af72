package io.shelby4j.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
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
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * An S3 client that sends exactly what it is given to a port on the loopback address, for requests that real clients
 * will not make. It signs with the JDK alone, so a mistake in the gateway's signing code cannot cancel itself out.
 */
public final class RawS3 {
    private static final DateTimeFormatter TIMESTAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final int port;
    private final @Nullable Key key;
    private final Clock clock;

    private record Key(String id, String secret) {}

    /** @param headers the headers, with their names spelled as the server sent them */
    public record Response(int status, Map<String, String> headers, String body) {
        public @Nullable String header(String name) {
            return headers.entrySet().stream()
                    .filter(each -> each.getKey().equalsIgnoreCase(name))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(null);
        }

        /** Returns the text of every element with this name. */
        public List<String> all(String element) {
            return Pattern.compile("<" + element + ">([^<]*)<")
                    .matcher(body)
                    .results()
                    .map(match -> match.group(1))
                    .toList();
        }

        /** Returns the status and any error code, such as {@code 200} or {@code 404 NoSuchKey}. */
        public String outcome() {
            return status < 400 ? Integer.toString(status) : (status + " " + String.join("", all("Code"))).strip();
        }
    }

    public RawS3(int port, String accessKeyId, String secretAccessKey, Clock clock) {
        this(port, new Key(accessKeyId, secretAccessKey), clock);
    }

    private RawS3(int port, @Nullable Key key, Clock clock) {
        this.port = port;
        this.key = key;
        this.clock = clock;
    }

    /** Returns a client that signs nothing. */
    public static RawS3 anonymous(int port) {
        return new RawS3(port, null, Clock.systemUTC());
    }

    /** Formats a time as the {@code x-amz-date} header needs it. */
    public static String timestamp(Instant time) {
        return TIMESTAMP.format(time);
    }

    public static String sha256(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** @param algorithm the JDK's name, such as {@code HmacSHA256} */
    public static byte[] hmac(String algorithm, byte[] secret, String text) {
        try {
            Mac mac = Mac.getInstance(algorithm);
            mac.init(new SecretKeySpec(secret, algorithm));
            return mac.doFinal(text.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Sends one request on a new connection. The request's and the response's bodies have one character for each byte.
     *
     * @param headers names and values, alternating
     */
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

    /** Deletes the versions and delete markers on the first page of the listing of this path, such as {@code /photos}. */
    public void deleteVersions(String bucket) {
        Response versions = get(bucket + "?versions");
        List<String> keys = versions.all("Key");
        List<String> ids = versions.all("VersionId");
        for (int i = 0; i < keys.size(); i++) {
            send("DELETE", bucket + "/" + keys.get(i) + "?versionId=" + ids.get(i), "");
        }
    }

    /** Returns the request line and the signed headers of a request. */
    public String head(String method, String target, long length, String... pairs) {
        String time = timestamp(clock.instant());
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
        String time = requireNonNull(headers.get("x-amz-date"));
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        String text = String.join("\n", "AWS4-HMAC-SHA256", time, scope, sha256(canonical.getBytes(ISO_8859_1)));
        return "AWS4-HMAC-SHA256 Credential=%s/%s, SignedHeaders=%s, Signature=%s"
                .formatted(requireNonNull(key).id(), scope, signed, sign(scope, text));
    }

    /** Returns a presigned path and query, which also signs the given query parameter. */
    public String presign(String method, String path, String name, String value) {
        String time = timestamp(clock.instant());
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        SortedMap<String, String> parameters = new TreeMap<>(Map.of(
                "X-Amz-Algorithm",
                "AWS4-HMAC-SHA256",
                "X-Amz-Credential",
                requireNonNull(key).id() + "/" + scope,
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
                + sign(scope, String.join("\n", "AWS4-HMAC-SHA256", time, scope, sha256(canonical.getBytes(UTF_8))));
    }

    public String sign(String scope, String text) {
        byte[] mac = ("AWS4" + requireNonNull(key).secret()).getBytes(UTF_8);
        for (String step :
                Stream.concat(Stream.of(scope.split("/")), Stream.of(text)).toList()) {
            mac = hmac("HmacSHA256", mac, step);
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

        /** Returns fewer bytes if the connection closes first. */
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
