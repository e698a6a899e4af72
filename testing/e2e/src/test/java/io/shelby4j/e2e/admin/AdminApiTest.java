package io.shelby4j.e2e.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.admin.AdminApi;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class AdminApiTest {
    private final TestNetwork network = TestNetwork.shared();
    private final Admin admin = new Admin(network);
    private final String name = "admin-" + UUID.randomUUID();
    private final String bucket = network.newBucket();

    @AfterEach
    void close() {
        admin.close();
    }

    @Test
    void theDescriptionHasExactlyTheRoutes() {
        assertThat(admin.description.operations()).containsExactlyInAnyOrderElementsOf(routes());
    }

    @Test
    void everyRouteRefusesAStrangerAndEveryChangeRefusesAReadOnlyToken() {
        String readOnly = token(name, true);
        String revoked = token(name + "-gone", false);
        admin.call("DELETE", "/tokens/" + name + "-gone", "");
        JsonNode logged = admin.get("/changes?limit=1");

        for (String route : routes()) {
            String method = route.split(" ", -1)[0];
            String path = route.split(" ", -1)[1].replaceAll("\\{\\w+}", "0");
            for (String token : List.of("", "not-the-token", revoked)) {
                assertThat(network.adminAs(token, method, path, "").statusCode())
                        .as(route)
                        .isEqualTo(401);
            }
            int status = network.adminAs(readOnly, method, path, "").statusCode();
            if (method.equals("GET") && !route.endsWith("/content")) {
                assertThat(status).as(route).isIn(200, 404);
            } else {
                assertThat(status).as(route).isEqualTo(method.equals("GET") ? 401 : 403);
            }
        }
        assertThat(admin.open("/admin/v1/users").statusCode()).isEqualTo(401);
        assertThat(admin.get("/changes?limit=1")).isEqualTo(logged);
    }

    @Test
    void everyRouteAnswersAsDescribed() {
        String user = "/users/" + name;
        admin.call("POST", user, "{}");
        admin.call("PUT", user, "{\"email\":\"" + name + "@example.com\",\"quota\":{\"max_buckets\":1}}");
        String key = admin.call("POST", user + "/keys", "").get("access_key_id").asString();
        String own = "/buckets/" + name;
        admin.call("POST", own, "{\"owner\":\"" + name + "\"}");
        admin.call("PUT", own + "/object?key=a/small&content_type=text/plain", "small");
        admin.call("DELETE", start(own, "dropped") + "?key=dropped", "");
        String upload = start(own, "large");
        admin.call("PUT", upload + "/1?key=large", "x".repeat(Data.MIB));
        JsonNode large = admin.call("POST", upload + "?key=large", "{\"size\":" + Data.MIB + "}");
        network.awaitCatalog();

        assertThat(admin.get(own).get("bytes").asLong()).isEqualTo(Data.MIB + 5);
        assertThat(admin.get(own + "/objects?delimiter=/").findValuesAsString("key"))
                .containsExactly("a/", "large");
        assertThat(admin.get(own + "/object?key=large")).isEqualTo(large);
        assertThat(admin.get("/blobs/" + large.at("/blobs/0")).get("chunks").findValuesAsString("provider"))
                .hasSize(16)
                .doesNotHaveDuplicates();
        assertThat(admin.get("/buckets?owner=" + name).findValuesAsString("name"))
                .containsExactly(name);
        admin.call("POST", own + "/object/shares?key=large", "");
        admin.call("POST", own + "/object/tickets?key=large", "");
        admin.call("POST", "/workers/sample-traffic/run", "");
        List.of("POST", "PUT", "DELETE").forEach(method -> admin.call(method, "/api-keys/" + name, "{\"limit\":5}"));
        List.of("POST", "DELETE").forEach(method -> admin.call(method, "/tokens/" + name, ""));
        admin.get(user);
        admin.description.operations().stream()
                .filter(operation -> operation.matches("GET /[a-z-]+"))
                .forEach(operation ->
                        assertThat(admin.get(operation.substring(4))).isNotEmpty());
        for (String gone : List.of("/object?key=large", "/object?key=a/small", "")) {
            admin.call("DELETE", own + gone, "");
        }
        admin.call("DELETE", user + "/keys/" + key, "");
        admin.call("DELETE", user, "");

        assertThat(routes())
                .filteredOn(route -> !admin.answered.contains(route))
                .containsExactly("GET /buckets/{bucket}/object/content");
    }

    @Test
    void pagesFollowOneAnotherWhateverTheKeys() {
        List<String> keys = List.of("p+/%41", "p+/a b", "p+/a&after=", "p+/a+b", "p+/{x}", "p+/é>");
        keys.forEach(key -> put(key, "text/plain", ""));
        put("q", "text/plain", "");

        List<String> listed = new ArrayList<>();
        Optional<String> next = Optional.of("/buckets/" + bucket + "/objects?limit=1&prefix=p%2B/");
        for (int page = 0; page < keys.size(); page++) {
            HttpResponse<String> answer = admin.send("GET", next.orElseThrow(), "");
            listed.addAll(JsonMapper.shared().readTree(answer.body()).findValuesAsString("key"));
            next = answer.headers()
                    .firstValue("Link")
                    .map(link -> link.replaceFirst("</admin/v1(.*)>; rel=\"next\"", "$1"));
        }

        assertThat(listed).isEqualTo(keys);
        assertThat(next).isEmpty();
    }

    @Test
    void theLogSaysWhoDidWhatAndKeepsNoSecret() {
        String token = token(name, false);
        String key = "{\"access_key_id\":\"" + name + "\",\"secret_access_key\":\"very-secret\"}";
        network.adminAs(token, "POST", "/users/" + name, "");
        network.adminAs(token, "POST", "/users/" + name + "/keys", key);
        network.adminAs(token, "DELETE", "/users/root", "");

        assertThat(admin.get("/changes?actor=" + name))
                .map(change ->
                        change.get("action").asString() + " " + change.get("status") + " " + change.get("detail"))
                .containsExactly(
                        "Delete user 409 {}",
                        "Create access key 200 {\"access_key_id\":\"" + name + "\"}",
                        "Create user 200 {}");
        assertThat(admin.get("/changes").toString()).doesNotContain("very-secret", token);
    }

    @Test
    void badInputIsRefusedWithItsReason() {
        String at = "/buckets/" + bucket;
        put("kept", "text/plain", "first");

        assertThat(admin.refusal("GET", "/users?limit=0", "")).isEqualTo("400 limit is 1 to 1000");
        assertThat(admin.refusal("GET", "/users?after=%00", "")).startsWith("400");
        assertThat(admin.refusal("GET", "/blobs/x", "")).startsWith("400 id must be a whole number");
        assertThat(admin.refusal("GET", "/nothing", "")).startsWith("404 there is no such route");
        assertThat(admin.refusal("POST", "/users/root", "")).isEqualTo("409 there is already a user root");
        assertThat(admin.refusal("POST", "/tokens/admin", "")).startsWith("409");
        assertThat(admin.refusal("POST", "/tokens/" + name, "{\"readonly\":true}"))
                .startsWith("400")
                .contains("readonly");
        assertThat(admin.refusal("POST", "/buckets/Bad_Name", "{\"owner\":\"root\"}"))
                .startsWith("400");
        assertThat(admin.refusal("POST", "/buckets/" + name, "{\"owner\":\"nobody\"}"))
                .isEqualTo("400 there is no user nobody");
        assertThat(admin.refusal("DELETE", at, "")).startsWith("409");
        assertThat(admin.refusal("DELETE", at + "/object", "")).startsWith("400 name the object");
        assertThat(admin.refusal("PUT", at + "/object?key=kept", "second")).startsWith("412");
        assertThat(admin.refusal("POST", at + "/uploads?key=kept", "")).startsWith("412");
        assertThat(admin.refusal("POST", at + "/object/shares?key=kept", "{\"seconds\":604801}"))
                .startsWith("400");
        String upload = start(at, "short");
        admin.call("PUT", upload + "/2?key=short", "tail");
        assertThat(admin.refusal("POST", upload + "?key=short", "{\"size\":9}"))
                .startsWith("400 The parts add up to 4 bytes");
        assertThat(admin.open(ticket("kept")).body()).isEqualTo("first");
    }

    @Test
    void aBucketsPolicyAppliesToTheAdminToo() {
        put("kept", "text/plain", "first");
        network.s3().putBucketPolicy(request -> request.bucket(bucket).policy("""
                {"Statement": {"Effect": "Deny", "Principal": "*", "Action": ["s3:DeleteObject", "s3:GetObject"],
                               "Resource": "arn:aws:s3:::%s/*"}}""".formatted(bucket)));

        assertThat(admin.refusal("DELETE", "/buckets/" + bucket + "/object?key=kept", ""))
                .startsWith("403");
        assertThat(admin.refusal("POST", "/buckets/" + bucket + "/object/shares?key=kept", ""))
                .startsWith("403");
        assertThat(admin.open(ticket("kept")).statusCode()).isEqualTo(403);
    }

    @Test
    void aTicketOpensOneObjectUntilItsTokenIsRevoked() {
        put("one", "text/plain", "0123456789");
        put("two", "text/plain", "other");
        String url = JsonMapper.shared()
                .readTree(network.adminAs(
                                token(name, false), "POST", "/buckets/" + bucket + "/object/tickets?key=one", "")
                        .body())
                .get("url")
                .asString();

        assertThat(admin.open(url, "Range", "bytes=7-").body()).isEqualTo("789");
        assertThat(admin.open(url.replace("key=one", "key=two")).statusCode()).isEqualTo(401);
        assertThat(admin.open(url.replace(name, "admin")).statusCode()).isEqualTo(401);
        admin.call("DELETE", "/tokens/" + name, "");
        assertThat(admin.open(url).statusCode()).isEqualTo(401);
    }

    @Test
    void nothingThatCouldRunIsServedWithItsType() {
        for (String type : List.of("text/html", "image/svg+xml", "text/javascript", "image/png,text/html")) {
            put("page", type, "<script>alert(1)</script>");

            HttpResponse<String> served = admin.open(ticket("page"));

            assertThat(served.headers().allValues("Content-Type")).containsExactly("application/octet-stream");
            assertThat(served.headers().allValues("Content-Disposition")).containsExactly("attachment");
            assertThat(served.headers().allValues("X-Content-Type-Options")).containsExactly("nosniff");
            assertThat(served.headers().firstValue("Content-Security-Policy").orElseThrow())
                    .startsWith("sandbox;");
        }
        assertThat(admin.open("/console/../db/gateway/V3__admin.sql").statusCode())
                .isEqualTo(404);
    }

    @Test
    void aSharedLinkWorksForAStrangerWhateverTheKey() {
        for (String key : List.of("plain.txt", "a b+c/é?#%.txt", "up/../down")) {
            put(key, "text/plain", "shared");

            String url = admin.call(
                            "POST", "/buckets/" + bucket + "/object/shares?key=" + URLEncoder.encode(key, UTF_8), "")
                    .get("url")
                    .asString();

            assertThat(url).startsWith(network.s3Url() + "/" + bucket).doesNotContain("/../");
            assertThat(admin.open(url).body()).isEqualTo("shared");
        }
    }

    @Test
    void readsShowInTheTrafficAndInTheSpending() {
        put("read", "text/plain", "x".repeat(Data.MIB));
        network.run("sample-traffic");
        long paid = admin.get("/money").get("paid_for_reads").asLong();

        network.s3().getObjectAsBytes(request -> request.bucket(bucket).key("read"));
        network.run("sample-traffic");

        JsonNode last =
                admin.get("/traffic").get("samples").valueStream().toList().getLast();
        double seconds = last.get("seconds").asDouble();
        assertThat(Math.round(last.get("requests_per_second").asDouble() * seconds))
                .isOne();
        assertThat(Math.round(last.get("sent_bytes_per_second").asDouble() * seconds))
                .isEqualTo(Data.MIB);
        assertThat(last.get("read_median_millis").asDouble()).isPositive();
        assertThat(last.get("write_median_millis").isNull()).isTrue();
        assertThat(last.get("paid_per_hour").asLong()).isPositive();
        assertThat(admin.get("/money").get("paid_for_reads").asLong()).isGreaterThan(paid);
    }

    private List<String> routes() {
        return network.node(TestNetwork.GATEWAY).host().bean(AdminApi.class).operations();
    }

    private String token(String holder, boolean readOnly) {
        return admin.call("POST", "/tokens/" + holder, "{\"read_only\":" + readOnly + "}")
                .get("token")
                .asString();
    }

    private String start(String bucketPath, String key) {
        JsonNode started = admin.call("POST", bucketPath + "/uploads?key=" + key, "");
        return bucketPath + "/uploads/" + started.get("upload_id").asString();
    }

    private String ticket(String key) {
        return admin.call("POST", "/buckets/" + bucket + "/object/tickets?key=" + key, "")
                .get("url")
                .asString();
    }

    private void put(String key, String type, String text) {
        network.s3()
                .putObject(request -> request.bucket(bucket).key(key).contentType(type), RequestBody.fromString(text));
    }
}
