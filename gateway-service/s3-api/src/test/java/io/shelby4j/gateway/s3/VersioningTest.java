package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Requests.ENABLE_VERSIONING;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Versions, delete markers and object lock. */
class VersioningTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String bucket = "/" + server.newBucket();
    private final String key = bucket + "/k";

    @Test
    void versionsAreKeptAndADeleteCanBeUndone() {
        s3.put(key, "null");
        s3.put(bucket + "?versioning", ENABLE_VERSIONING);
        String first = s3.put(key, "first").header("x-amz-version-id");
        String marker = s3.send("DELETE", key, "").header("x-amz-version-id");

        assertThat(s3.get(key).outcome()).isEqualTo("404 NoSuchKey");
        assertThat(s3.get(bucket).all("Key")).isEmpty();
        assertThat(s3.get(key + "?versionId=" + marker).outcome()).isEqualTo("405 MethodNotAllowed");
        assertThat(s3.get(key + "?versionId=null").body()).isEqualTo("null");
        assertThat(s3.get(bucket + "?versions").all("VersionId")).containsExactly(marker, first, "null");

        s3.send("DELETE", key + "?versionId=" + marker, "");
        assertThat(s3.get(key).body()).isEqualTo("first");
        assertThat(s3.get(bucket).all("Key")).containsExactly("k");
        assertThat(s3.get(bucket + "?versions&max-keys=1&key-marker=k&version-id-marker=" + marker)
                        .all("VersionId"))
                .containsExactly(first);

        s3.put(bucket + "?versioning", ENABLE_VERSIONING.replace("Enabled", "Suspended"));
        s3.put(key, "null again");
        Response versions = s3.get(bucket + "?versions");
        assertThat(versions.all("VersionId")).containsExactly("null", first);
        assertThat(versions.all("IsLatest")).containsExactly("true", "false");
    }

    @Test
    void aLockedVersionCannotBeDeletedNorItsLockWeakened() {
        s3.put(bucket + "?versioning", ENABLE_VERSIONING);
        s3.put(
                bucket + "?object-lock",
                "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention><Mode>GOVERNANCE</Mode><Days>2</Days></DefaultRetention></Rule></ObjectLockConfiguration>");
        String[] bypass = {"x-amz-bypass-governance-retention", "true"};
        Instant tomorrow = Instant.now().plus(Duration.ofDays(1));
        String governed = key + "?versionId=" + s3.put(key, "a").header("x-amz-version-id");
        String compliant = key + "?versionId="
                + s3.put(
                                key,
                                "b",
                                "x-amz-object-lock-mode",
                                "COMPLIANCE",
                                "x-amz-object-lock-retain-until-date",
                                tomorrow.toString())
                        .header("x-amz-version-id");
        String held = key + "?versionId="
                + s3.put(key, "c", "x-amz-object-lock-legal-hold", "ON").header("x-amz-version-id");

        assertThat(List.of(
                        s3.send("DELETE", governed, ""),
                        s3.send("DELETE", compliant, "", bypass),
                        s3.send("DELETE", held, "", bypass),
                        s3.put(compliant + "&retention", "<Retention/>", bypass)))
                .extracting(Response::outcome)
                .containsOnly("403 AccessDenied");
        assertThat(s3.put(bucket + "?versioning", ENABLE_VERSIONING.replace("Enabled", "Suspended"))
                        .outcome())
                .isEqualTo("409 InvalidBucketState");

        s3.put(held + "&legal-hold", "<LegalHold><Status>OFF</Status></LegalHold>");
        assertThat(List.of(s3.send("DELETE", governed, "", bypass), s3.send("DELETE", held, "", bypass)))
                .extracting(Response::outcome)
                .containsOnly("204");
        assertThat(s3.get(key).body()).isEqualTo("b");
    }
}
