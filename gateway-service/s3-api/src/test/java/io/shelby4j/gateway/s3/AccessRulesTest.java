package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Requests.form;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A bucket and its objects are private until their owner grants access with a policy or an ACL. */
class AccessRulesTest {

    private final TestS3Server server = TestS3Server.shared();
    private final String name = server.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/key";
    private final String otherId = "other-of-" + name;
    private final RawS3 owner = server.owner();
    private final RawS3 other = server.client(server.newUser(otherId));
    private final RawS3 anonymous = server.anonymous();

    @BeforeEach
    void putAPrivateObject() {
        owner.put(key, "secret");
    }

    @Test
    void everyRouteRefusesAnAnonymousCallerAndAnotherUser() {
        String upload = owner.send("POST", key + "?uploads", "").all("UploadId").getFirst();
        Map<String, String> bodies = Map.of(
                "PUT /bucket/key?tagging", "<Tagging><TagSet/></Tagging>",
                "PUT /bucket/key?retention", "<Retention/>",
                "PUT /bucket/key?legal-hold", "<LegalHold><Status>OFF</Status></LegalHold>",
                "POST /bucket?delete", "<Delete><Object><Key>key</Key></Object></Delete>",
                "POST /bucket", form(Map.of("key", "key"), "x"));
        List<String> operations = server.api.operations();
        assertThat(operations).hasSizeGreaterThan(50);
        for (RawS3 caller : List.of(anonymous, other)) {
            for (String operation : operations) {
                String method = operation.substring(0, operation.indexOf(' '));
                String target = operation
                        .substring(method.length() + 1)
                        .replace("/bucket", bucket)
                        .replace("uploadId", "partNumber=1&uploadId=" + upload);
                RawS3.Response response = caller.send(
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
        assertThat(anonymous.get("/").outcome()).isEqualTo("403 AccessDenied");
        assertThat(anonymous.put("/anonymous", "").outcome()).isEqualTo("403 AccessDenied");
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
                        anonymous.get(bucket + "/home/" + otherId + "/file"),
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
        assertThat(anonymous.get(key).body()).isEqualTo("secret");
        owner.put(
                bucket + "?publicAccessBlock",
                "<PublicAccessBlockConfiguration><BlockPublicAcls>true</BlockPublicAcls><IgnorePublicAcls>true</IgnorePublicAcls><BlockPublicPolicy>true</BlockPublicPolicy></PublicAccessBlockConfiguration>");
        assertThat(anonymous.get(key).outcome()).isEqualTo("403 AccessDenied");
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

    private String putPolicy(String statements) {
        String policy = "{\"Version\":\"2012-10-17\",\"Statement\":[" + statements + "]}";
        return owner.put(
                        bucket + "?policy",
                        policy.replace("ARN", "arn:aws:s3:::" + name).replace("OTHER", otherId))
                .outcome();
    }
}
