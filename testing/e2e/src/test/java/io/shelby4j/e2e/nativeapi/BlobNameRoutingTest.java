package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.nativeapi.Customer.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A blob's name is the whole rest of the path, decoded once and never normalised. */
class BlobNameRoutingTest extends CustomerTest {
    private static final Map<String, String> NAMES_BY_PATH = Map.ofEntries(
            Map.entry("a/b", "a/b"),
            Map.entry("a%2Fb", "a/b"),
            Map.entry("a%252Fb", "a%2Fb"),
            Map.entry("a//b", "a//b"),
            Map.entry("/a/b", "/a/b"),
            Map.entry("a;v=1/b;", "a;v=1/b;"),
            Map.entry("a%3Bv=1/b%3B", "a;v=1/b;"),
            Map.entry("a+b%20c", "a+b c"));

    @Test
    void eachPathGivesTheBlobThatItNames() throws IOException {
        for (String name : NAMES_BY_PATH.values().stream().distinct().toList()) {
            customer.put(name, name.getBytes(UTF_8));
        }
        String[] bearer = {"Authorization", "Bearer " + customer.newApiKey("")};

        assertThat(NAMES_BY_PATH)
                .allSatisfy((path, name) -> assertThat(
                                customer.get(customer.pathOf(path), bearer).body())
                        .asString(UTF_8)
                        .isEqualTo(name));
    }

    /** No blob can have one of these names. The error shows that each one was looked up as it was sent. */
    @Test
    void dotsAndATrailingSlashStayInTheName() throws IOException {
        customer.put("a/b", new byte[1]);

        for (String name : List.of("a/b/", "/", "a/./b", "a/c/../b", "..")) {
            HttpResponse<byte[]> response = customer.get(customer.pathOf(name));
            assertThat(refusal(response)).as(name).isEqualTo("404 blob_not_found");
            assertThat(response.body()).asString(UTF_8).contains("'" + name + "'");
        }
    }

    @Test
    void aPathWithAnEmptyOrAnExtraSegmentHasNoRoute() {
        for (String path : List.of(
                "/v1/blobs/0x1",
                "/v1/blobs/0x1/",
                "/v1/blobs//name",
                "/v1//blobs/0x1/name",
                "/v1/blobs;v=1/0x1/name",
                "/v1/proofs/",
                "/v1/proofs/1/",
                "/v1/prices/",
                "/v1/prices;v=1",
                "/v1/./prices")) {
            assertThat(refusal(customer.get(path))).as(path).isEqualTo("404 no_such_route");
        }
    }
}
