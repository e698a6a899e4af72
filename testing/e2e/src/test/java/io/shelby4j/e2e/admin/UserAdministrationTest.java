package io.shelby4j.e2e.admin;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.testkit.RawS3;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** Users, keys and quotas are set through the admin API, and take effect in the S3 API. */
class UserAdministrationTest {
    private final TestNetwork network = TestNetwork.shared();
    private final String userId = "user-" + UUID.randomUUID();
    private final Credentials userKey = network.newUser(userId, "");
    private final RawS3 user = network.raw(userKey);

    @Test
    void userRoutesNeedTheTokenAndRefuseBadRequests() {
        for (String route : List.of(
                "GET /users",
                "GET /users/root",
                "PUT /users/x",
                "DELETE /users/root",
                "POST /users/root/keys",
                "DELETE /users/root/keys/k",
                "GET /upkeep")) {
            assertThat(network.adminAs(
                                    "wrong",
                                    route.substring(0, route.indexOf(' ')),
                                    route.substring(route.indexOf(' ') + 1),
                                    "")
                            .statusCode())
                    .as(route)
                    .isEqualTo(401);
        }
        String token = network.env("SHELBY_ADMIN_TOKEN");
        assertThat(network.adminAs(token, "PUT", "/users/x", "{\"quota\":{\"max_byte\":1}}")
                        .statusCode())
                .isEqualTo(400);
        assertThat(network.adminAs(token, "DELETE", "/users/root", "").statusCode())
                .isEqualTo(409);
        assertThat(network.adminAs(token, "GET", "/users/nobody", "").statusCode())
                .isEqualTo(404);
    }

    @Test
    void aKeyIsRotatedByAddingOneAndDeletingTheOther() {
        RawS3 withNewKey = network.raw(network.newUser(userId, ""));
        assertThat(List.of(user.get("/").status(), withNewKey.get("/").status()))
                .containsOnly(200);

        network.admin("DELETE", "/users/" + userId + "/keys/" + userKey.accessKeyId(), "");
        assertThat(user.get("/").outcome()).isEqualTo("403 InvalidAccessKeyId");
        assertThat(withNewKey.get("/").status()).isEqualTo(200);
    }

    @Test
    void quotasCountBytesObjectsAndBucketsAndComeBackOnDelete() {
        network.admin("PUT", "/users/" + userId, "{\"quota\":{\"max_bytes\":10,\"max_objects\":2,\"max_buckets\":1}}");
        String mine = "/" + userId;
        user.put(mine, "");
        assertThat(user.put(mine + "2", "").outcome()).isEqualTo("400 TooManyBuckets");
        assertThat(user.put(mine + "/a", "123456").outcome()).isEqualTo("200");
        assertThat(user.put(mine + "/b", "12345").outcome()).isEqualTo("403 QuotaExceeded");
        assertThat(user.put(mine + "/b", "", "x-amz-copy-source", mine + "/a").outcome())
                .isEqualTo("403 QuotaExceeded");
        assertThat(user.put(mine + "/a", "1234567890").outcome()).isEqualTo("200");
        assertThat(user.put(mine + "/b", "").outcome()).isEqualTo("200");
        assertThat(user.put(mine + "/c", "").outcome()).isEqualTo("403 QuotaExceeded");

        user.send("DELETE", mine + "/a", "");
        assertThat(user.put(mine + "/c", "123").outcome()).isEqualTo("200");
        assertThat(network.admin("GET", "/users/" + userId, "").get("usage").toString())
                .isEqualTo("{\"bytes\":3,\"objects\":2}");
    }
}
