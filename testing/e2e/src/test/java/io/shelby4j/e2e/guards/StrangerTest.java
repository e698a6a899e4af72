package io.shelby4j.e2e.guards;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.admin.AdminApi;
import io.shelby4j.gateway.nativeapi.NativeApi;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.payments.Payment;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.SlotRef;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.web.reactive.function.server.RouterFunction;

/**
 * Calls every route that each service declares, with no credentials and with made-up ones. A new route must refuse, or
 * be listed here.
 */
class StrangerTest {
    private static final Pattern ROUTE = Pattern.compile("\\((\\w+) && (/\\S*)\\) ->");
    private static final Set<Integer> REFUSALS = Set.of(401, 402, 403);
    private static final String HEX = "ab".repeat(32);

    /** The routes that are public on purpose, each with its reason. */
    private static final Map<String, String> PUBLIC = Map.ofEntries(
            entry("GET /v1/providers/{provider}/status", "steers repair, and moves no money"),
            entry("GET /v1/audits/{provider}/{epoch:\\d{1,18}}/{from:\\d{1,9}}", "the answers are signed"),
            entry("GET " + SlotRef.ROUTE + "/length", "it steers a handover, and a stored size is on the chain anyway"),
            entry("GET /", "the console's files hold no data"),
            entry("POST /v1/multipart-uploads", "the root on the chain decides which bytes are right"),
            entry("GET /v1/multipart-uploads/{id}", "the same"),
            entry("PUT /v1/multipart-uploads/{id}/parts/{part}", "the same"),
            entry("POST /v1/multipart-uploads/{id}/complete", "the same"),
            entry("GET /v1/accounts/{account}/blobs", "it is on the chain"),
            entry("POST /v1/graphql", "the same"),
            entry("GET /v1/prices", "a reader must know them"),
            entry("GET /v1/sponsorships/{id}", "anyone may spend it"),
            entry("GET /v1/openapi.yaml", "it is in the manual"));

    private final TestNetwork network = TestNetwork.shared();
    private final Map<String, String> variables = new HashMap<>();

    @Test
    void everyRouteOfEveryServiceRefusesOrIsPublicOnPurpose() {
        String bucket = network.newBucket();
        network.raw().put("/" + bucket + "/k", "x".repeat(1 << 20));
        network.closeBlobs();
        long id = network.admin("GET", "/buckets/" + bucket + "/object?key=k", "")
                .at("/blobs/0")
                .asLong();
        BlobRecord blob = network.contract().blob(new BlobId(id)).block();
        network.awaitCatalog();
        variables.putAll(Map.of(
                "provider",
                KeyFile.read(network.folder().providerKeyFile(0)).address().toString(),
                "blob",
                blob.id().toString(),
                "id",
                blob.id().toString(),
                "account",
                blob.owner().toString(),
                "name",
                blob.name(),
                "bucket",
                bucket));

        Set<String> walked = new HashSet<>();
        for (String name : List.of(
                "storage-service-0",
                "audit-service",
                "payment-channel-service-0",
                "catalog-indexer",
                TestNetwork.GATEWAY)) {
            ServiceHost service = network.node(name).host();
            walked.addAll(walk(Http.urlOf(service), routesOf(service)));
        }
        ServiceHost gateway = network.node(TestNetwork.GATEWAY).host();
        walked.addAll(walk(
                network.env("SHELBY_RPC_URL"), gateway.bean(NativeApi.class).routes()));

        assertThat(walked)
                .containsAll(PUBLIC.keySet())
                .contains("POST /v1/outgoing", "POST " + OperatorClient.ROUTE + "/mend");
        assertThat(gateway.bean(AdminApi.class).operations())
                .allMatch(route -> walked.contains(route.replace(" ", " /admin/v1")));
    }

    @Test
    void aLocalnetWithAKeyServesNothingWithoutIt(@TempDir Path folder) {
        Map<String, String> settings = Map.of(
                "shelby.localnet.data",
                folder.toString(),
                "shelby.localnet.admin",
                "0x1",
                "shelby.localnet.api-key",
                "open-sesame",
                "shelby.localnet.faults",
                "true");
        try (ServiceHost localnet = ServiceHost.start(Localnet.class, settings, Clock.systemUTC())) {
            assertThat(walk(Http.urlOf(localnet), routesOf(localnet)))
                    .contains("POST /faults", "POST /usd/fund", "POST /v1/transactions");
            assertThat(Http.send("POST", Http.urlOf(localnet) + "/faults", "{}", "Authorization", "Bearer open-sesame")
                            .status())
                    .isEqualTo(200);
        }
        assertThat(routesOf(network.node("localnet").host())).doesNotContain("POST /faults");
    }

    private static List<String> routesOf(ServiceHost service) {
        return ROUTE.matcher(service.beans(RouterFunction.class).toString())
                .results()
                .map(route -> route.group(1) + " " + route.group(2))
                .toList();
    }

    private List<String> walk(String base, List<String> routes) {
        long hour = network.clock().instant().getEpochSecond() / 3600;
        List<String[]> madeUp = List.of(
                new String[0],
                new String[] {"Authorization", "Bearer " + HEX},
                new String[] {"Authorization", "Shelby-Operator " + hour + "." + HEX + HEX},
                new String[] {"Authorization", "Shelby-Write " + HEX + "." + HEX + HEX},
                new String[] {Payment.HEADER, "channel=0; pass=0x" + HEX + HEX});
        for (String route :
                routes.stream().filter(route -> !PUBLIC.containsKey(route)).toList()) {
            String method = route.split(" ", 2)[0];
            String path = Pattern.compile("\\{(\\w+)}")
                    .matcher(route.split(" ", 2)[1])
                    .replaceAll(variable -> variables.getOrDefault(variable.group(1), "0"));
            for (String[] headers : madeUp) {
                Http.Answer answer = Http.send(
                        method,
                        base + path + "?ranges=0-1024",
                        method.equals("POST") ? "{\"amount\": 1}" : "",
                        headers);
                assertThat(answer.status())
                        .as("%s with %s: %s", route, List.of(headers), answer.body())
                        .isIn(REFUSALS);
            }
        }
        return routes;
    }
}
