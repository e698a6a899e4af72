package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static io.shelby4j.e2e.nativeapi.Customer.json;
import static io.shelby4j.e2e.nativeapi.Customer.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.nativeapi.NativeApi;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.payments.Payment;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls the native API's read routes over plain HTTP. */
class DownloadTest extends CustomerTest {
    @Test
    void anUnpaidReadIsToldWhatToPayAndHow() throws IOException {
        customer.put("name", noise(MIB));

        HttpResponse<byte[]> response = customer.get(customer.pathOf("name"));

        assertThat(refusal(response)).isEqualTo("402 no_payment");
        assertThat(json(response).get("x402Version").asInt()).isOne();
        JsonNode offer = json(response).at("/accepts/0");
        assertThat(offer.get("maxAmountRequired").asLong()).isEqualTo(10 * CHUNK_PRICE);
        assertThat(offer.get("payTo"))
                .isEqualTo(json(customer.get("/v1/prices")).get("payTo"));
        assertThat(offer.get("asset").asString())
                .isEqualTo(Localnet.PAYMENT_ASSET.address().toString());
        assertThat(refusal(customer.get(customer.pathOf("name"), Payment.HEADER, "nonsense")))
                .isEqualTo("402 malformed_payment");
        assertThat(customer.send("HEAD", customer.pathOf("name"), new byte[0])
                        .headers()
                        .firstValueAsLong("Content-Length"))
                .hasValue(MIB);
    }

    @Test
    void aVoucherThatIsReplayedOrForgedBuysNothing() throws IOException {
        customer.put("name", noise(9));
        ChannelId channel =
                customer.shelby.wallet().deposit(Amount.ofDollars(1)).id();
        Deployment deployment = network.contract().deployment();
        Bytes pass = Bytes.of(customer.key.sign(Payment.passMessage(deployment, channel)));
        Function<AccountKey, HttpResponse<byte[]>> read = signer -> customer.get(
                customer.pathOf("name"),
                Payment.HEADER,
                new Payment(
                                channel,
                                pass,
                                SignedVoucher.sign(new Voucher(deployment, channel, new Amount(CHUNK_PRICE)), signer),
                                false)
                        .toHeader());
        network.awaitCatalog();

        assertThat(refusal(read.apply(AccountKey.generate(new SecureRandom())))).isEqualTo("402 forged_voucher");
        assertThat(read.apply(customer.key).body()).isEqualTo(noise(9));
        assertThat(refusal(read.apply(customer.key))).isEqualTo("402 replayed_voucher");
    }

    @Test
    void anApiKeyIsBilledUpToItsLimitUntilItIsRevoked() throws IOException {
        customer.put("name", noise(MIB));
        String[] bearer = {"Authorization", "Bearer " + customer.newApiKey("{\"limit\": " + 15 * CHUNK_PRICE + "}")};

        assertSame(customer.get(customer.pathOf("name"), bearer).body(), noise(MIB));
        assertThat(refusal(customer.get(customer.pathOf("name"), bearer))).isEqualTo("402 api_key_spent");
        assertThat(network.admin("DELETE", "/api-keys/" + customer.keyName(), "")
                        .get("billed")
                        .asLong())
                .isEqualTo(10 * CHUNK_PRICE);
        assertThat(refusal(customer.get(customer.pathOf("name"), bearer))).isEqualTo("401 unknown_api_key");
    }

    @Test
    void aSponsoredVideoPlaysForAnyPageUntilTheMoneyRunsOut() throws IOException {
        byte[] bytes = noise(1000);
        customer.put("a b/film.mp4", bytes);
        String path = customer.shelby
                .sponsor("a b/film.mp4", new Amount(4 * CHUNK_PRICE))
                .url()
                .getRawPath();

        HttpResponse<byte[]> part = customer.get(path, "Range", "bytes=10-99999", "Origin", "https://page.example");

        assertThat(part.statusCode()).isEqualTo(206);
        assertThat(part.body()).isEqualTo(Arrays.copyOfRange(bytes, 10, 1000));
        assertThat(part.headers().map())
                .containsAllEntriesOf(Map.of(
                        "content-type",
                        List.of("video/mp4"),
                        "content-range",
                        List.of("bytes 10-999/1000"),
                        "access-control-allow-origin",
                        List.of("*")));
        assertThat(customer.send("OPTIONS", path, new byte[0], "Access-Control-Request-Headers", "range")
                        .headers()
                        .allValues("Access-Control-Allow-Headers"))
                .containsExactly("range");
        assertThat(customer.get(
                                path,
                                "If-None-Match",
                                part.headers().firstValue("ETag").orElseThrow())
                        .statusCode())
                .isEqualTo(304);
        assertThat(refusal(customer.get(path, "Range", "bytes=1000-"))).isEqualTo("416 invalid_range");
        assertThat(customer.get(path, "Range", "bytes=-2").body()).containsExactly(bytes[998], bytes[999]);
        assertThat(customer.get(path, "Range", "bytes=5-2").body()).isEqualTo(bytes);
        assertThat(customer.get(path, "Range", "bytes=0-1", "If-Range", "\"other\"")
                        .body())
                .isEqualTo(bytes);
        assertThat(refusal(customer.get(path))).isEqualTo("402 no_payment");
    }

    @ParameterizedTest
    @ValueSource(strings = {"page.html", "image.svg", "page.xhtml", "code.js", "paper.pdf", "plain"})
    void aBlobNeverRunsAsAPage(String name) throws IOException {
        customer.put(name, "<script>alert(1)</script>".getBytes(UTF_8));

        HttpResponse<byte[]> response =
                customer.get(customer.pathOf(name), "Authorization", "Bearer " + customer.newApiKey(""));

        assertThat(response.headers().map())
                .containsAllEntriesOf(Map.of(
                        "content-type",
                        List.of("application/octet-stream"),
                        "content-disposition",
                        List.of("attachment"),
                        "x-content-type-options",
                        List.of("nosniff"),
                        "content-security-policy",
                        List.of("sandbox")));
    }

    @Test
    void listingsPageByName() throws IOException {
        for (String name : List.of("b/2", "b/1", "b_", "a")) {
            customer.put(name, noise(1));
        }
        String listing = "/v1/accounts/" + customer.key.address() + "/blobs?prefix=b/&limit=1";

        JsonNode first = json(customer.get(listing));
        JsonNode second = json(customer.get(listing + "&after=b/1"));

        assertThat(List.of(first, second))
                .map(page -> page.at("/blobs/0/name").asString() + " " + page.get("more"))
                .containsExactly("b/1 true", "b/2 false");
    }

    @Test
    void badRequestsAreRefusedByName() {
        Map.of(
                        "/v1/blobs/nobody/name", "400 invalid_request",
                        "/v1/blobs/0x1/a%00b", "404 blob_not_found",
                        "/v1/proofs/-1", "400 invalid_request",
                        "/v1/proofs/99999999", "404 blob_not_found",
                        "/v1/accounts/0x1/blobs?limit=0", "400 invalid_request",
                        "/v1/multipart-uploads/none", "404 upload_not_found",
                        "/", "404 no_such_route")
                .forEach((path, expected) ->
                        assertThat(refusal(customer.get(path))).as(path).isEqualTo(expected));
        for (String body : List.of("", "{", "[]", "{\"rawAccount\": 1, \"query\": 1}")) {
            assertThat(refusal(customer.send("POST", "/v1/multipart-uploads", body.getBytes(UTF_8))))
                    .isEqualTo("400 invalid_request");
            assertThat(refusal(customer.send("POST", "/v1/graphql", body.getBytes(UTF_8))))
                    .isEqualTo("400 invalid_request");
        }
        for (String query : List.of(
                "{ nothing }", "{ blobs(limit: -1) { size } }", "{ blobs(where: {size: {_eq: 1.5}}) { size } }")) {
            assertThat(json(customer.send(
                                    "POST",
                                    "/v1/graphql",
                                    JsonMapper.shared().writeValueAsBytes(Map.of("query", query))))
                            .path("errors"))
                    .as(query)
                    .isNotEmpty();
        }
    }

    @Test
    void theOpenApiDocumentHasExactlyTheRoutes() {
        JsonNode document = JsonMapper.shared()
                .valueToTree(new Yaml()
                        .load(new String(customer.get("/v1/openapi.yaml").body(), UTF_8)));

        Stream<String> described = document.get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue().propertyNames().stream()
                        .filter(key -> !key.equals("parameters"))
                        .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey()));

        assertThat(described)
                .containsExactlyInAnyOrderElementsOf(network.node(TestNetwork.GATEWAY)
                        .host()
                        .bean(NativeApi.class)
                        .routes());
        assertThat(document.findValues("$ref"))
                .isNotEmpty()
                .allMatch(reference ->
                        document.at(reference.asString().substring(1)).isObject());
    }
}
