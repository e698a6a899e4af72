package io.shelby4j.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.s3.S3Api;
import io.shelby4j.gateway.s3.wire.AmzDates;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Everything is private until its owner says otherwise. */
class AccessTest {
    private final TestNetwork network = TestNetwork.shared();
    private final String name = network.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/key";
    private final String otherId = "other-of-" + name;
    private final Credentials otherKey = network.newUser(otherId, "");
    private final RawS3 owner = network.raw();
    private final RawS3 other = network.raw(otherKey);
    private final RawS3 stranger = network.raw(null);

    @BeforeEach
    void write() {
        owner.put(key, "secret");
    }

    @Test
    void everyRouteRefusesAStrangerAndAnotherUser() {
        String upload = owner.send("POST", key + "?uploads", "").all("UploadId").getFirst();
        Map<String, String> bodies = Map.of(
                "PUT /bucket/key?tagging", "<Tagging><TagSet/></Tagging>",
                "PUT /bucket/key?retention", "<Retention/>",
                "PUT /bucket/key?legal-hold", "<LegalHold><Status>OFF</Status></LegalHold>",
                "POST /bucket?delete", "<Delete><Object><Key>key</Key></Object></Delete>",
                "POST /bucket", form(Map.of("key", "key"), "x"));
        List<String> operations =
                network.node(TestNetwork.GATEWAY).host().bean(S3Api.class).operations();
        assertThat(operations).hasSizeGreaterThan(50);
        for (RawS3 intruder : List.of(stranger, other)) {
            for (String operation : operations) {
                String method = operation.substring(0, operation.indexOf(' '));
                String target = operation
                        .substring(method.length() + 1)
                        .replace("/bucket", bucket)
                        .replace("uploadId", "partNumber=1&uploadId=" + upload);
                RawS3.Response response = intruder.send(
                        method,
                        target,
                        bodies.getOrDefault(operation, ""),
                        "content-type",
                        "multipart/form-data; boundary=B");
                assertThat(response.status()).as(operation).isEqualTo(403);
                assertThat(response.all("Code"))
                        .as(operation)
                        .isEqualTo(method.equals("HEAD") ? List.of() : List.of("AccessDenied"));
            }
        }
        assertThat(stranger.get("/").outcome()).isEqualTo("403 AccessDenied");
        assertThat(stranger.put("/strangers", "").outcome()).isEqualTo("403 AccessDenied");
        assertThat(other.get("/").all("Name")).isEmpty();
        assertThat(other.put(bucket, "").outcome()).isEqualTo("409 BucketAlreadyExists");
        assertThat(other.get(bucket + "/absent").outcome()).isEqualTo("403 AccessDenied");

        other.put(bucket + "-theirs", "");
        String theirUpload = other.send("POST", bucket + "-theirs/k?uploads", "")
                .all("UploadId")
                .getFirst();
        for (String target : List.of("-theirs/k", "-theirs/k?partNumber=1&uploadId=" + theirUpload)) {
            assertThat(other.put(bucket + target, "", "x-amz-copy-source", key).outcome())
                    .isEqualTo("403 AccessDenied");
        }
        assertThat(other.get(bucket + "-theirs/k?uploadId=" + upload).outcome()).isEqualTo("404 NoSuchUpload");
        assertThat(owner.get(key).body()).isEqualTo("secret");
    }

    @Test
    void theAdminApiWantsItsToken() {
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
        RawS3 renewed = network.raw(network.newUser(otherId, ""));
        assertThat(List.of(other.get("/").status(), renewed.get("/").status())).containsOnly(200);

        network.admin("DELETE", "/users/" + otherId + "/keys/" + otherKey.accessKeyId(), "");
        assertThat(other.get("/").outcome()).isEqualTo("403 InvalidAccessKeyId");
        assertThat(renewed.get("/").status()).isEqualTo(200);
    }

    @Test
    void quotasCountBytesObjectsAndBucketsAndComeBackOnDelete() {
        network.admin("PUT", "/users/" + otherId, "{\"quota\":{\"max_bytes\":10,\"max_objects\":2,\"max_buckets\":1}}");
        String mine = bucket + "-quota";
        other.put(mine, "");
        assertThat(other.put(mine + "2", "").outcome()).isEqualTo("400 TooManyBuckets");
        assertThat(other.put(mine + "/a", "123456").outcome()).isEqualTo("200");
        assertThat(other.put(mine + "/b", "12345").outcome()).isEqualTo("403 QuotaExceeded");
        assertThat(other.put(mine + "/b", "", "x-amz-copy-source", mine + "/a").outcome())
                .isEqualTo("403 QuotaExceeded");
        assertThat(other.put(mine + "/a", "1234567890").outcome()).isEqualTo("200");
        assertThat(other.put(mine + "/b", "").outcome()).isEqualTo("200");
        assertThat(other.put(mine + "/c", "").outcome()).isEqualTo("403 QuotaExceeded");

        other.send("DELETE", mine + "/a", "");
        assertThat(other.put(mine + "/c", "123").outcome()).isEqualTo("200");
        assertThat(network.admin("GET", "/users/" + otherId, "").get("usage").toString())
                .isEqualTo("{\"bytes\":3,\"objects\":2}");
    }

    @Test
    void aPolicyAllowsJustWhatItNamesAndADenyWins() {
        owner.put(bucket + "/home/" + otherId + "/file", "theirs");
        assertThat(putPolicy("""
                {"Effect":"Allow","Principal":"*","Action":"s3:Get*","Resource":"ARN/home/${aws:username}/*"},
                {"Effect":"Allow","Principal":{"AWS":"arn:aws:iam::OTHER:root"},"Action":"s3:ListBucket","Resource":"ARN",
                 "Condition":{"StringLike":{"s3:prefix":"home/*"},"IpAddress":{"aws:SourceIp":"127.0.0.0/8"}}},
                {"Effect":"Deny","Principal":"*","Action":"s3:DeleteObject","Resource":"ARN/*",
                 "Condition":{"Bool":{"aws:SecureTransport":"false"}}}
                """)).isEqualTo("204");

        assertThat(other.get(bucket + "/home/" + otherId + "/file").body()).isEqualTo("theirs");
        assertThat(other.get(bucket + "?prefix=home/").all("Key")).hasSize(1);
        assertThat(List.of(
                        other.get(key),
                        other.get(bucket),
                        stranger.get(bucket + "/home/" + otherId + "/file"),
                        owner.send("DELETE", key, "", "x-forwarded-proto", "https")))
                .extracting(RawS3.Response::outcome)
                .containsOnly("403 AccessDenied");
    }

    @Test
    void aPolicyThatCouldNotBeEnforcedIsRefusedAndTheOwnerCanAlwaysRemoveOne() {
        String deny = "{\"Effect\":\"Deny\",\"Principal\":\"*\",\"Action\":\"*\",\"Resource\":[\"ARN\",\"ARN/*\"]%s}";
        for (String extra : List.of(
                ",\"Conditions\":{}",
                ",\"Condition\":{\"Bool\":{\"aws:Unknown\":true}}",
                ",\"Condition\":{\"Near\":{\"s3:prefix\":1}}",
                ",\"Condition\":{\"IpAddress\":{\"aws:SourceIp\":\"localhost\"}}",
                ",\"Effect\":\"Allow\"",
                ",\"Condition\":{\"StringLike\":{\"s3:prefix\":\"${aws:PrincipalTag/team}\"}}")) {
            assertThat(putPolicy(deny.formatted(extra))).as(extra).isEqualTo("400 MalformedPolicy");
        }
        assertThat(putPolicy(deny.formatted("").replace("ARN/", "arn:aws:s3:::elsewhere/")))
                .isEqualTo("400 MalformedPolicy");

        putPolicy(deny.formatted(""));
        assertThat(owner.get(key).outcome()).isEqualTo("403 AccessDenied");
        assertThat(owner.send("DELETE", bucket + "?policy", "").outcome()).isEqualTo("204");
        assertThat(owner.get(key).outcome()).isEqualTo("200");
    }

    @Test
    void aclsGrantUntilThePublicAccessBlockOrOwnershipOverridesThem() {
        owner.put(key + "?acl", "", "x-amz-acl", "public-read");
        assertThat(stranger.get(key).body()).isEqualTo("secret");
        owner.put(
                bucket + "?publicAccessBlock",
                "<PublicAccessBlockConfiguration><BlockPublicAcls>true</BlockPublicAcls><IgnorePublicAcls>true</IgnorePublicAcls><BlockPublicPolicy>true</BlockPublicPolicy></PublicAccessBlockConfiguration>");
        assertThat(stranger.get(key).outcome()).isEqualTo("403 AccessDenied");
        assertThat(owner.put(key, "x", "x-amz-acl", "public-read").outcome()).isEqualTo("403 AccessDenied");
        assertThat(
                        putPolicy(
                                "{\"Effect\":\"Allow\",\"Principal\":\"*\",\"Action\":\"s3:GetObject\",\"Resource\":\"ARN/*\"}"))
                .isEqualTo("403 AccessDenied");

        owner.put(key + "?acl", "", "x-amz-grant-read", "id=" + otherId);
        assertThat(other.get(key).body()).isEqualTo("secret");
        owner.put(
                bucket + "?ownershipControls",
                "<OwnershipControls><Rule><ObjectOwnership>BucketOwnerEnforced</ObjectOwnership></Rule></OwnershipControls>");
        assertThat(other.get(key).outcome()).isEqualTo("403 AccessDenied");
        assertThat(owner.put(key + "?acl", "", "x-amz-acl", "private").outcome())
                .isEqualTo("400 AccessControlListNotSupported");
    }

    @Test
    void aFormUploadsWithinItsSignedPolicy() {
        String time = AmzDates.format(Instant.now());
        String scope = time.substring(0, 8) + "/us-east-1/s3/aws4_request";
        String policy = Base64.getEncoder()
                .encodeToString("""
                {"expiration":"%s","conditions":[{"bucket":"%s"},["starts-with","$key","in/"],["content-length-range",1,100000],
                 ["starts-with","$x-amz-algorithm",""],["starts-with","$x-amz-credential",""],{"x-amz-date":"%s"}]}
                """.formatted(Instant.now().plusSeconds(600), name, time)
                        .getBytes(UTF_8));
        Map<String, String> signed = Map.of(
                "key",
                "in/${filename}",
                "policy",
                policy,
                "x-amz-algorithm",
                "AWS4-HMAC-SHA256",
                "x-amz-date",
                time,
                "x-amz-credential",
                network.rootKey().accessKeyId() + "/" + scope,
                "x-amz-signature",
                owner.sign(scope, policy));
        BiFunction<Map<String, String>, String, String> post = (changes, file) -> {
            Map<String, String> fields = new HashMap<>(signed);
            fields.putAll(changes);
            return stranger.send("POST", bucket, form(fields, file), "content-type", "multipart/form-data; boundary=B")
                    .outcome();
        };
        String file = "\r\n--".repeat(20_000);

        assertThat(post.apply(Map.of(), file)).isEqualTo("204");
        assertThat(post.apply(Map.of(), file + file)).isEqualTo("400 EntityTooLarge");
        assertThat(post.apply(Map.of("key", "key"), "x")).isEqualTo("403 AccessDenied");
        assertThat(post.apply(Map.of("acl", "public-read"), "x")).isEqualTo("403 AccessDenied");
        assertThat(post.apply(Map.of("x-amz-signature", "00"), "x")).isEqualTo("403 SignatureDoesNotMatch");
        assertThat(owner.get(bucket + "/in/photo.jpg").body().equals(file)).isTrue();
    }

    @Test
    void signatureVersion2SignsTheOperationToo() {
        long expires = Instant.now().getEpochSecond() + 600;
        byte[] mac = Crypto.hmac(
                "HmacSHA1",
                network.rootKey().secretAccessKey().getBytes(UTF_8),
                ("PUT\n\n\n" + expires + "\n" + key).getBytes(UTF_8));
        String url = key + "?AWSAccessKeyId=" + network.rootKey().accessKeyId() + "&Expires=" + expires + "&Signature="
                + URLEncoder.encode(Base64.getEncoder().encodeToString(mac), UTF_8);

        assertThat(stranger.put(url, "new").outcome()).isEqualTo("200");
        for (String added : List.of("&x-amz-acl=public-read", "&legal-hold", "&tagging")) {
            assertThat(stranger.put(url + added, "").outcome()).isEqualTo("403 SignatureDoesNotMatch");
        }
    }

    @Test
    void aPolicySeesTheVersionOfEachKeyInABatchAndTheHeadersThatStartedAnUpload() {
        putPolicy("""
                {"Effect":"Deny","Principal":"*","Action":"s3:DeleteObjectVersion","Resource":"ARN/*",
                 "Condition":{"StringEquals":{"s3:VersionId":"null"}}},
                {"Effect":"Deny","Principal":"*","Action":"s3:PutObject","Resource":"ARN/*",
                 "Condition":{"Null":{"s3:x-amz-server-side-encryption":"true"}}}
                """);
        String batch = "<Delete><Object><Key>key</Key><VersionId>null</VersionId></Object></Delete>";
        assertThat(owner.send("POST", bucket + "?delete", batch).all("Code")).containsExactly("AccessDenied");

        assertThat(owner.send("POST", key + "?uploads", "").outcome()).isEqualTo("403 AccessDenied");
        String upload = key + "?uploadId="
                + owner.send("POST", key + "?uploads", "", "x-amz-server-side-encryption", "AES256")
                        .all("UploadId")
                        .getFirst();
        String etag = owner.put(upload + "&partNumber=1", "part").header("etag");
        owner.send(
                "POST",
                upload,
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + etag
                        + "</ETag></Part></CompleteMultipartUpload>");
        assertThat(owner.get(key).body()).isEqualTo("part");
    }

    @Test
    void aPresignedUrlBindsTheHashThatItSignsButNotTheChecksumOfAnEmptyBody() {
        String hashed = owner.presign("PUT", key, "X-Amz-Content-Sha256", Data.sha256("right".getBytes(UTF_8)));
        assertThat(stranger.put(hashed, "wrong").outcome()).isEqualTo("400 XAmzContentSHA256Mismatch");
        assertThat(stranger.put(hashed, "wrong", "x-amz-content-sha256", "UNSIGNED-PAYLOAD")
                        .outcome())
                .isEqualTo("400 XAmzContentSHA256Mismatch");
        assertThat(stranger.put(hashed, "right").outcome()).isEqualTo("200");

        assertThat(stranger.put(owner.presign("PUT", key, "x-amz-checksum-crc32", "AAAAAA=="), "x")
                        .outcome())
                .isEqualTo("200");
        assertThat(stranger.put(owner.presign("PUT", key, "x-amz-checksum-crc32", "y/Q5Jg=="), "x")
                        .outcome())
                .isEqualTo("400 BadDigest");
    }

    private String putPolicy(String statements) {
        String policy = "{\"Version\":\"2012-10-17\",\"Statement\":[" + statements + "]}";
        return owner.put(
                        bucket + "?policy",
                        policy.replace("ARN", "arn:aws:s3:::" + name).replace("OTHER", otherId))
                .outcome();
    }

    private static String form(Map<String, String> fields, String file) {
        StringBuilder form = new StringBuilder();
        fields.forEach((field, value) ->
                form.append("--B\r\nContent-Disposition: form-data; name=\"" + field + "\"\r\n\r\n" + value + "\r\n"));
        return form + "--B\r\nContent-Disposition: form-data; name=\"file\"; filename=\"photo.jpg\"\r\n\r\n" + file
                + "\r\n--B--\r\n";
    }
}
