package io.shelby4j.e2e.admin;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.testkit.RawS3;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The admin API acts as a bucket's owner, so a policy's Deny refuses the same operations there as it does in S3. */
class BucketPolicyTest {
    private final TestNetwork network = TestNetwork.shared();
    private final RawS3 s3 = network.raw();

    @AutoClose
    private final Admin admin = new Admin(network);

    /** A bucket with the objects "read" and "deleted", and two uploads. The upload of "joined" has one part. */
    private record Prepared(String bucket, String joined, String etag, String aborted) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            s3:GetObject            | {}                                           | read share
            s3:PutObject            | {}                                           | create replace start part complete
            s3:DeleteObject         | {}                                           | delete
            s3:AbortMultipartUpload | {}                                           | abort
            s3:DeleteBucket         | {}                                           | deleteBucket
            s3:PutObject            | {"Null":{"s3:if-none-match":"true"}}         | replace start part
            s3:GetObject            | {"IpAddress":{"aws:SourceIp":"127.0.0.0/8"}} | read share
            s3:GetObject            | {"IpAddress":{"aws:SourceIp":"10.0.0.0/8"}}  |
            s3:DeleteObject         | {"Bool":{"aws:SecureTransport":"false"}}     | delete
            """)
    void aDenyRefusesTheSameOperationsInBothApis(String action, String condition, String refused) {
        Map<String, Integer> throughS3 = statusesInS3(prepare(action, condition));
        Map<String, Integer> throughAdmin = statusesInAdminApi(prepare(action, condition));

        assertThat(throughS3.keySet().stream().filter(operation -> throughS3.get(operation) == 403))
                .containsExactlyElementsOf(refused == null ? List.of() : List.of(refused.split(" ")));
        throughS3.replaceAll((_, status) -> status == 204 ? 200 : status); // The admin API always sends a body.
        assertThat(throughAdmin).isEqualTo(throughS3);
    }

    private Prepared prepare(String action, String condition) {
        String name = network.newBucket();
        String bucket = "/" + name;
        s3.put(bucket + "/read", "x");
        s3.put(bucket + "/deleted", "x");
        String joined = startUpload(bucket + "/joined");
        String etag =
                s3.put(bucket + "/joined?partNumber=1&uploadId=" + joined, "x").header("etag");
        Prepared prepared = new Prepared(bucket, joined, etag, startUpload(bucket + "/aborted"));
        String policy = """
                {"Statement": {"Effect": "Deny", "Principal": "*", "Action": "%s", "Condition": %s,
                               "Resource": ["arn:aws:s3:::%3$s", "arn:aws:s3:::%3$s/*"]}}
                """.formatted(action, condition, name);
        assertThat(s3.put(bucket + "?policy", policy).outcome()).isEqualTo("204");
        return prepared;
    }

    private String startUpload(String key) {
        return s3.send("POST", key + "?uploads", "").all("UploadId").getFirst();
    }

    private Map<String, Integer> statusesInS3(Prepared at) {
        String bucket = at.bucket();
        String joined = bucket + "/joined?uploadId=" + at.joined();
        String parts = "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>" + at.etag()
                + "</ETag></Part></CompleteMultipartUpload>";
        Map<String, Integer> statuses = new LinkedHashMap<>();
        statuses.put("read", s3.get(bucket + "/read").status());
        statuses.put(
                "share",
                network.raw(null)
                        .get(s3.presign("GET", bucket + "/read", "x-id", "GetObject"))
                        .status());
        statuses.put(
                "create", s3.put(bucket + "/new", "x", "if-none-match", "*").status());
        statuses.put("replace", s3.put(bucket + "/read", "y").status());
        statuses.put("start", s3.send("POST", bucket + "/started?uploads", "").status());
        statuses.put("part", s3.put(joined + "&partNumber=1", "x").status());
        statuses.put(
                "complete", s3.send("POST", joined, parts, "if-none-match", "*").status());
        statuses.put(
                "abort",
                s3.send("DELETE", bucket + "/aborted?uploadId=" + at.aborted(), "")
                        .status());
        statuses.put("delete", s3.send("DELETE", bucket + "/deleted", "").status());
        statuses.put("deleteBucket", s3.send("DELETE", bucket, "").status());
        return statuses;
    }

    private Map<String, Integer> statusesInAdminApi(Prepared at) {
        String bucket = "/buckets" + at.bucket();
        String joined = bucket + "/uploads/" + at.joined();
        String ticket = admin.call("POST", bucket + "/object/tickets?key=read", "")
                .get("url")
                .asString();
        Map<String, Integer> statuses = new LinkedHashMap<>();
        statuses.put("read", admin.open(ticket).statusCode());
        statuses.put("share", status("POST", bucket + "/object/shares?key=read", ""));
        statuses.put("create", status("PUT", bucket + "/object?key=new", "x"));
        statuses.put("replace", status("PUT", bucket + "/object?key=read&replace=true", "y"));
        statuses.put("start", status("POST", bucket + "/uploads?key=started", ""));
        statuses.put("part", status("PUT", joined + "/1?key=joined", "x"));
        statuses.put("complete", status("POST", joined + "?key=joined", "{\"size\": 1}"));
        statuses.put("abort", status("DELETE", bucket + "/uploads/" + at.aborted() + "?key=aborted", ""));
        statuses.put("delete", status("DELETE", bucket + "/object?key=deleted", ""));
        statuses.put("deleteBucket", status("DELETE", bucket, ""));
        return statuses;
    }

    private int status(String method, String target, String body) {
        return admin.send(method, target, body).statusCode();
    }
}
