package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.aptos.NodeUnreachable;
import io.shelby4j.e2e.SelfSigned;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.testkit.TestChain;
import io.shelby4j.testkit.TestDatabase;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reaches the localnet through a proxy that terminates TLS, as a hosted node does. */
class TlsTest {
    private static final String PASSWORD = SelfSigned.PASSWORD;

    @TempDir
    Path folder;

    private final List<ServerSocket> proxies = new ArrayList<>();

    @AfterEach
    void stop() throws IOException {
        for (ServerSocket proxy : proxies) {
            proxy.close();
        }
    }

    @Test
    void restAndTheStreamWorkOnlyWithATrustedCertificate() throws Exception {
        Path keys = SelfSigned.in(folder).keyStore();
        DatabaseSettings databaseSettings = TestDatabase.create();
        try (TestChain chain = new TestChain(folder.resolve("chain"));
                Database database = new Database(databaseSettings)) {
            chain.addProviders(1);
            chain.faults().pruneRest(Long.MAX_VALUE);
            URI node = proxy(keys, chain.faucetUrl().getPort()).resolve("/v1");

            assertThatThrownBy(() -> await(AptosNode.chainIdAt(node, null)))
                    .isInstanceOf(NodeUnreachable.class)
                    .hasMessageContaining("certification path");

            Map<String, Object> settings = new HashMap<>(chain.asProperties());
            settings.putAll(databaseSettings.asProperties());
            settings.put("shelby.chain.node-url", node);
            settings.put(
                    "shelby.indexer.stream-url", proxy(keys, chain.streamUrl().getPort()));
            try (var _ = new ServiceProcess(
                            "catalog-indexer",
                            settings,
                            "-Djavax.net.ssl.trustStore=" + keys,
                            "-Djavax.net.ssl.trustStorePassword=" + PASSWORD)
                    .start()) {
                Catalog catalog = new Catalog(database.connections());
                catalog.awaitVersion(chain.version(), Duration.ofSeconds(30)).block();
                assertThat(catalog.providers().toIterable()).hasSize(1);
            }
        }
    }

    private URI proxy(Path keys, int port) throws Exception {
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(KeyStore.getInstance(keys.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        ServerSocket proxy =
                context.getServerSocketFactory().createServerSocket(0, 8, InetAddress.getLoopbackAddress());
        proxies.add(proxy);
        untilClosed(proxy, () -> {
            while (true) {
                SSLSocket outer = (SSLSocket) proxy.accept();
                outer.setHandshakeApplicationProtocolSelector((_, offered) -> offered.getFirst());
                Socket inner = new Socket(InetAddress.getLoopbackAddress(), port);
                untilClosed(inner, () -> outer.getInputStream().transferTo(inner.getOutputStream()));
                untilClosed(outer, () -> inner.getInputStream().transferTo(outer.getOutputStream()));
            }
        });
        return URI.create("https://127.0.0.1:" + proxy.getLocalPort());
    }

    private static void untilClosed(Closeable socket, Callable<?> work) {
        Thread.ofPlatform().daemon().start(() -> {
            try (socket) {
                work.call();
            } catch (Exception _) {
                // One end has closed the connection, which is the normal way for this to end.
            }
        });
    }
}
