package io.shelby4j.e2e.guards;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.settings.Setting;
import io.shelby4j.cli.settings.Settings;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.payments.Payment;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/**
 * No secret appears in the log at its most verbose level, in a metric, in the admin change log or in the text of a
 * settings record.
 */
class SecretsTest {
    private static final String WRONG = "a-mistyped-secret-0123456789";
    private static final String SECRET_SETTING = ".*(password|token|secret-key|api-key)";

    private final TestNetwork network = TestNetwork.shared();
    private final Set<String> secrets = new HashSet<>(Set.of(WRONG));
    private final Queue<String> log = new ConcurrentLinkedQueue<>();
    private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    private final Logger own = (Logger) LoggerFactory.getLogger("io.shelby4j");
    private final Level usual = own.getLevel();
    private final AppenderBase<ILoggingEvent> listener = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            log.add(event.getFormattedMessage() + ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
    };

    @BeforeEach
    void listen() {
        listener.start();
        root.addAppender(listener);
        own.addAppender(listener);
        own.setAdditive(false);
        own.setLevel(Level.TRACE);
    }

    @AfterEach
    void stopListening() {
        own.setLevel(usual);
        own.setAdditive(true);
        own.detachAppender(listener);
        root.detachAppender(listener);
    }

    @Test
    void noneIsLoggedOrMeasuredWhetherItIsRightWrongOrInABrokenRequest() throws Exception {
        List<EmbeddedNode> nodes = Stream.of(
                        "storage-service-0",
                        "audit-service",
                        "payment-channel-service-0",
                        "payment-channel-service-1",
                        "catalog-indexer",
                        "localnet",
                        TestNetwork.GATEWAY)
                .map(network::node)
                .toList();
        nodes.forEach(node -> node.settings().forEach((name, value) -> {
            if (name.matches(SECRET_SETTING) && value.toString().length() > 8) {
                secrets.add(value.toString());
            }
        }));
        try (Stream<Path> keys = Files.list(network.folder().keyFile("master").getParent())) {
            for (Path key : keys.toList()) {
                Pattern.compile("\\p{XDigit}{64}")
                        .matcher(Files.readString(key))
                        .results()
                        .forEach(hex -> secrets.add(hex.group()));
            }
        }
        network.addGateway().stop();
        useS3();
        useTokens();
        for (String url : List.of(network.s3Url().toString(), network.env("SHELBY_RPC_URL"))) {
            sendBroken(URI.create(url).getPort());
        }
        for (EmbeddedNode node : nodes) {
            sendBroken(node.host().port());
        }

        assertThat(secrets).hasSizeGreaterThan(30);
        assertThat(log).anyMatch(line -> line.contains("answered 403"));
        List<String> shown = new ArrayList<>(log);
        nodes.forEach(node -> shown.add(
                Http.send("GET", Http.urlOf(node.host()) + "/metrics", "").body()));
        assertThat(shown.getLast()).contains("shelby_requests");
        shown.add(network.admin("GET", "/changes", "").toString());
        assertThat(shown)
                .filteredOn(text -> secrets.stream()
                        .anyMatch(secret -> text.toLowerCase(Locale.ROOT).contains(secret.toLowerCase(Locale.ROOT))))
                .isEmpty();
    }

    @Test
    void noSettingsRecordPrintsOne() {
        Map<String, String> values = new HashMap<>();
        Stream.of("localnet", "audit-service", "storage-service-0", "payment-channel-service-0", TestNetwork.GATEWAY)
                .forEach(name -> network.node(name)
                        .settings()
                        .forEach((setting, value) -> values.put(setting, value.toString())));
        Service.knownSettings().all().stream()
                .map(Setting::name)
                .filter(name -> name.matches(SECRET_SETTING))
                .forEach(name -> values.put(name, WRONG + name));
        values.merge("shelby.database.url", "?sslpassword=" + WRONG, String::concat);
        Settings settings = new Settings(Service.knownSettings()).add("the test", values);

        assertThat(Stream.of(Service.values()).flatMap(Service::sections))
                .isNotEmpty()
                .allSatisfy(section -> assertThat(
                                settings.bind(section.prefix(), section.type()).toString())
                        .doesNotContain(WRONG));
        for (String url : List.of("postgresql://me:%s@host/db", "postgresql://host/db?ssl=true&password=%s")) {
            assertThatThrownBy(() -> new DatabaseSettings(url.formatted(WRONG), "me", null, 8))
                    .hasMessageContaining("shown in logs")
                    .hasMessageNotContaining(WRONG);
        }
    }

    private void useS3() {
        Credentials user = network.newUser("discreet", "{}");
        byte[] customerKey = Crypto.random(32);
        String[] sseC = {
            "x-amz-server-side-encryption-customer-algorithm", "AES256",
            "x-amz-server-side-encryption-customer-key", Base64.getEncoder().encodeToString(customerKey),
            "x-amz-server-side-encryption-customer-key-md5",
                    Base64.getEncoder().encodeToString(Crypto.digest("MD5").digest(customerKey))
        };
        RawS3 s3 = network.raw(user);
        s3.put("/discreet", "");
        assertThat(s3.put("/discreet/k", "x".repeat(1 << 20), sseC).outcome()).isEqualTo("200");
        assertThat(s3.get("/discreet/k", sseC).outcome()).isEqualTo("200");
        String link = s3.presign("GET", "/discreet/none", "a", "b");
        assertThat(network.raw(null).get(link).status()).isEqualTo(404);
        assertThat(network.raw(new Credentials(user.accessKeyId(), WRONG))
                        .get("/discreet")
                        .status())
                .isEqualTo(403);
        secrets.addAll(List.of(
                user.secretAccessKey(),
                sseC[3],
                HexFormat.of().formatHex(customerKey),
                link.substring(link.lastIndexOf('=') + 1)));
    }

    private void useTokens() {
        String token =
                network.admin("POST", "/tokens/discreet", "").get("token").asString();
        String apiKey =
                network.admin("POST", "/api-keys/discreet", "").get("key").asString();
        secrets.addAll(List.of(token, apiKey));
        for (String body : List.of(
                "{\"access_key_id\": \"BROUGHT\", \"secret_access_key\": \"%s\"}",
                "{\"secret_access_key\": %s}", "{\"secret\": \"%s\"}")) {
            network.adminAs(token, "POST", "/users/discreet/keys", body.formatted(WRONG));
        }
        assertThat(network.adminAs(WRONG, "GET", "/users", "").statusCode()).isEqualTo(401);
        Http.send(
                "POST",
                network.env("SHELBY_RPC_URL") + "/v1/vouchers",
                "",
                "Authorization",
                "Bearer " + apiKey,
                Payment.HEADER,
                WRONG);
    }

    /** These requests fail inside Netty and Spring, whose own messages are logged too. */
    private static void sendBroken(int port) throws IOException {
        String start = "GET /x?ticket=" + WRONG + " HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer " + WRONG + "\r\n";
        for (String request : List.of(
                start + "Content-Length: many\r\n",
                start + "X-Padding: " + "x".repeat(70_000) + "\r\n",
                start + "Authorization Bearer " + WRONG + "\r\n",
                start + "X-Amz-Server-Side-Encryption-Customer-Key: " + WRONG + "\1\r\n",
                start.replace("/x?", "/%zz|?"),
                start.replace("Host: x", "Host: x:y"),
                start.replace(" HTTP/1.1", "&a b HTTP/1.1"),
                start.replace("/x?", "/x?a=b c&"))) {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                socket.setSoTimeout(60_000);
                socket.getOutputStream().write((request + "\r\n").getBytes(ISO_8859_1));
                socket.getInputStream().read();
            } catch (SocketException _) {
                // The server may refuse a request by closing the connection.
            }
        }
    }
}
