package io.shelby4j.e2e.guards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.protocol.Address;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

/** An address from the chain is called only within the allowed networks. The only server here is the test's own. */
class PublishedAddressTest {
    private static final Address PROVIDER = Address.of("0x5");

    private final List<String> asked = new CopyOnWriteArrayList<>();
    private HttpServer server;

    @BeforeEach
    void redirectEverything() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
        server.createContext("/", exchange -> {
            asked.add(exchange.getRequestURI().getPath());
            exchange.getResponseHeaders().set("Location", url() + "/elsewhere");
            exchange.sendResponseHeaders(307, -1);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void aProviderOutsideTheAllowedNetworksIsNeverReached() {
        assertThatThrownBy(() -> askWithin("public")).hasMessageContaining("outside shelby.backbone.allowed-networks");
        assertThat(asked).isEmpty();
    }

    @Test
    void aRedirectIsNotFollowed() {
        assertThatThrownBy(() -> askWithin("127.0.0.1/32")).isInstanceOf(ProviderException.class);
        assertThat(asked).containsExactly("/v1/providers/" + PROVIDER + "/status");
    }

    private void askWithin(String network) {
        BackboneSettings backbone = new Binder(
                        new MapConfigurationPropertySource(Map.of("shelby.backbone.allowed-networks", network)))
                .bindOrCreate("shelby.backbone", BackboneSettings.class);
        try (ProviderClient client = new ProviderClient(backbone::configure)) {
            client.status(URI.create(url()), PROVIDER).block();
        }
    }

    private String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }
}
