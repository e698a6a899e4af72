package io.shelby4j.e2e.guards;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.sun.management.ThreadMXBean;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.e2e.guards.Http.Answer;
import io.shelby4j.protocol.Address;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Exceeds each limit for which docs/reference/limits.md gives a status below 500, and checks the response against that
 * row.
 */
class LimitsTest {
    /** This counts garbage and the test's own input too, so it is stricter than a heap of the same size. */
    private static final long MAX_ALLOCATED_BYTES = 128 << 20;

    private static final Duration MAX_TIME = Duration.ofSeconds(10);
    private static final int KIB = 1024;
    private static final int MIB = 1 << 20;
    private static final Pattern ROW = Pattern.compile("\\|[^|]*\\| ([^|]+) \\|[^|]+\\| ([24]\\d\\d)(?: `(\\w+)`)?.*");

    private final TestNetwork network = TestNetwork.shared();
    private final RawS3 s3 = network.raw();
    private final String bucket = "/" + network.newBucket();
    private final String key = bucket + "/k";
    private final List<Excess> excesses = new ArrayList<>();

    private record Excess(String row, String named, Callable<Answer> request) {}

    @TestFactory
    Stream<DynamicTest> eachExcessIsRefusedByNameInLittleMemoryAndTime() throws IOException {
        s3.put(key, "before");
        assertThat(graphql("{ blobs(limit: 1, where: {size: {_gt: 0}}) { size } }", "{}")
                        .body())
                .doesNotContain("errors");
        exceedS3Requests();
        exceedS3Documents();
        exceedNativeApi();
        exceedGraphql();
        exceedAdminApi();
        exceedInternalRoutes();

        Map<String, MatchResult> rows = Files.readAllLines(Path.of("../../docs/reference/limits.md")).stream()
                .map(ROW::matcher)
                .filter(Matcher::matches)
                .collect(Collectors.toMap(row -> row.group(1), Matcher::toMatchResult));
        assertThat(excesses).map(Excess::row).hasSameElementsAs(rows.keySet());
        return excesses.stream()
                .map(excess -> DynamicTest.dynamicTest(excess.row(), () -> check(excess, rows.get(excess.row()))));
    }

    private void check(Excess excess, MatchResult row) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getTotalThreadAllocatedBytes();
        Answer answer = assertTimeoutPreemptively(MAX_TIME, excess.request()::call, excess.row());

        assertThat(threads.getTotalThreadAllocatedBytes() - before)
                .as(excess.row())
                .isLessThan(MAX_ALLOCATED_BYTES);
        assertThat(answer.status() + " " + answer.body())
                .as(excess.row())
                .startsWith(row.group(2))
                .contains(excess.named(), requireNonNullElse(row.group(3), ""));
        assertThat(s3.get(key).body()).isEqualTo("before");
    }

    private void exceedS3Requests() {
        s3("Bucket name", "3 to 63", () -> s3.put("/" + x(64), ""));
        s3("Key", "1024", () -> s3.put(bucket + "/" + x(1025), ""));
        s3("Key", "1024", () -> form(field("key", "${filename}".repeat(2500)), x(30_000)));
        s3("One PUT or part", "5368709120", () -> sendHeadersOnly("PUT", key, (5L << 30) + 1));
        s3("Parts of an upload", "10000", () -> s3.put(key + "?partNumber=10001&uploadId=x", ""));
        s3("Every part but the last", "5 MiB", this::completeWithSmallParts);
        s3("User metadata", "2048", () -> s3.put(key, "", "x-amz-meta-a", x(2048)));
        String headers = "Headers, or the form fields or query that stand for them";
        s3(headers, "8192", () -> s3.put(key, "", "x-padding", x(8192)));
        s3(headers, "8192", () -> form(field("key", "k") + field("content-language", x(9000)), "f"));
        s3(
                headers,
                "8192",
                () -> network.raw(null).put(s3.presign("PUT", key, "x-amz-website-redirect-location", x(9000)), ""));
        s3("Form before its file", "65536", () -> form(field("x-ignore-a", x(64 * KIB)), "f"));
        s3("Line of `aws-chunked` framing", "256", () -> chunked("1".repeat(300)));
        s3("Line of `aws-chunked` framing", "256", () -> chunked("1" + "\r".repeat(300)));
        s3("Lines of a trailer", "8 lines", () -> chunked("0\r\n" + "a:b\r\n".repeat(9)));
        s3(
                "Life of a presigned URL",
                "604800",
                () -> network.raw(null).get(s3.presign("GET", key, "a", "b").replace("Expires=600", "Expires=604801")));
        s3(
                "Clock skew",
                "15 minutes",
                () -> s3.get(
                        key,
                        "x-amz-date",
                        RawS3.timestamp(network.clock().instant().minusSeconds(16 * 60))));
        s3("Grants of an ACL", "100", () -> s3.put(key, "", "x-amz-grant-read", repeat(101, ",", _ -> "id=root")));
        s3("Request line", "", () -> network.raw(null).get(key + "?" + x(64 * KIB)));
        s3("All headers", "", () -> network.raw(null).get(key, "x-padding", x(64 * KIB)));
    }

    private void exceedS3Documents() {
        String xml = "XML document";
        s3(xml, "1048576", () -> sendHeadersOnly("PUT", bucket + "?cors", MIB + 1));
        s3(xml, "65536", () -> sendHeadersOnly("PUT", key + "?tagging", 64 * KIB + 1));
        s3(xml, "8388608", () -> sendHeadersOnly("POST", bucket + "?delete", 8 * MIB + 1));
        s3(xml, "4194304", () -> sendHeadersOnly("POST", key + "?uploadId=" + startUpload(), 4 * MIB + 1));
        s3("XML nesting; elements", "(12)", () -> s3.put(bucket + "?cors", "<a>".repeat(300_000)));
        s3("XML nesting; elements", "(80000)", () -> s3.put(bucket + "?cors", element("a", "<a/>".repeat(250_000))));
        s3(
                "Keys of a batch delete",
                "1000",
                () -> s3.send(
                        "POST",
                        bucket + "?delete",
                        element("Delete", element("Object", element("Key", "k")).repeat(1001))));
        s3("Tags", "10 tags", () -> s3.put(key + "?tagging", tags(11, "v")));
        s3("Tags", "50 tags", () -> s3.put(bucket + "?tagging", tags(51, "v")));
        s3("A tag's key; value", "256", () -> s3.put(key + "?tagging", tags(1, x(257))));
        s3("A tag's key; value", "128", () -> s3.put(key, "", "x-amz-tagging", x(129)));
        s3("Bucket policy", "20480", () -> sendHeadersOnly("PUT", bucket + "?policy", 20 * KIB + 1));
        s3("Bucket policy", "500", () -> s3.put(bucket + "?policy", "[".repeat(20 * KIB)));
        String cors = element("CORSRule", element("AllowedOrigin", "*") + element("AllowedMethod", "GET"));
        s3(
                "CORS rules; lifecycle rules",
                "100 rules",
                () -> s3.put(bucket + "?cors", element("CORSConfiguration", cors.repeat(101))));
        s3("CORS rules; lifecycle rules", "1000 rules", () -> lifecycle(1001, ""));
        s3("A lifecycle rule's id", "255", () -> lifecycle(1, element("ID", x(256))));
        s3(
                "Default retention",
                "100 years",
                () -> s3.put(
                        bucket + "?object-lock",
                        element(
                                "ObjectLockConfiguration",
                                element("ObjectLockEnabled", "Enabled")
                                        + element(
                                                "Rule",
                                                element(
                                                        "DefaultRetention",
                                                        element("Mode", "GOVERNANCE") + element("Years", "101"))))));
        s3(
                "Page of keys, versions, uploads or parts",
                "<MaxKeys>1000<",
                () -> s3.get(bucket + "?max-keys=" + "9".repeat(30)));
    }

    private void exceedNativeApi() {
        long blob = storedBlob();
        add("JSON body", "1 MiB", () -> nativeApi("POST", "/v1/multipart-uploads", " ".repeat(MIB + 1)));
        add("JSON nesting", "500", () -> nativeApi("POST", "/v1/multipart-uploads", "[".repeat(MIB)));
        add("Page of blobs", "1000", () -> nativeApi("GET", "/v1/accounts/0x1/blobs?limit=1001", ""));
        add(
                "Sponsorship, at a time",
                "a million dollars",
                () -> nativeApi("POST", "/v1/sponsorships/" + blob, "{\"amount\": 1000000000000001}"));
    }

    private void exceedGraphql() {
        String doubling = repeat(40, " ", n -> "fragment f%d on blobs { ...f%d ...f%2$d }".formatted(n, n + 1));
        String fields = "Fields, with fragments written out";
        add(fields, "500", () -> graphql("{ blobs { ...f0 } } " + doubling + " fragment f40 on blobs { size }", "{}"));
        add(fields, "500", () -> graphql("{ blobs { ...f } } fragment f on blobs { ...f }", "{}"));
        add(
                "Queries in an operation",
                "4 queries",
                () -> graphql("{" + repeat(5, " ", n -> "q" + n + ": blobs { size }") + "}", "{}"));
        add("Aliases", "alias", () -> graphql("{ blobs { " + x(10_000) + ": size } }", "{}"));
        add("Rows of a query", "10000", () -> graphql("{ blobs(limit: 10001) { size } }", "{}"));
        String filtered = "query($w: blobs_bool_exp!) { blobs(where: {_and: [%s]}) { size } }";
        String terms = "A filter's groups and comparisons; levels";
        add(
                terms,
                "2000",
                () -> graphql(
                        filtered.formatted("$w ".repeat(1000)),
                        "{\"w\": {\"_and\": [" + repeat(10_000, ",", _ -> "{}") + "]}}"));
        add(
                terms,
                "16 levels",
                () -> graphql(
                        filtered.formatted("$w"), "{\"w\": " + "{\"_not\":".repeat(490) + "{}" + "}".repeat(491)));
        add(
                "Tokens; nesting of the grammar",
                "15,000",
                () -> graphql("{ blobs { " + "size ".repeat(20_000) + "} }", "{}"));
        add("Tokens; nesting of the grammar", "500", () -> graphql("{a".repeat(100_000), "{}"));
    }

    private void exceedAdminApi() {
        add("Body of a change", "256 KiB", () -> admin("PUT", "/users/a", " ".repeat(256 * KIB + 1)));
        add("Page of a list", "1000", () -> admin("GET", "/users?limit=1001", ""));
        add("A user's id; name or email", "128", () -> admin("PUT", "/users/" + x(129), ""));
        add("A user's id; name or email", "256", () -> admin("PUT", "/users/a", "{\"name\": \"" + x(257) + "\"}"));
        add(
                "An access key or its secret",
                "128",
                () -> admin(
                        "POST",
                        "/users/root/keys",
                        "{\"access_key_id\": \"%s\", \"secret_access_key\": \"%<s\"}".formatted(x(129))));
        add("Name of a token or an API key", "64", () -> admin("POST", "/tokens/" + x(65), ""));
        add("Name of a token or an API key", "64", () -> admin("POST", "/api-keys/" + x(65), ""));
        add(
                "Life of a shared link",
                "604800",
                () -> admin("POST", "/buckets" + bucket + "/object/shares?key=k", "{\"seconds\": 604801}"));
    }

    private void exceedInternalRoutes() {
        Address provider = KeyFile.read(network.folder().providerKeyFile(0)).address();
        String chunk = Http.urlOf(network.node("storage-service-0").host()) + "/v1/providers/" + provider
                + "/blobs/0/slots/0/chunks/0?ranges=";
        add("Ranges of a read", "256", () -> Http.send("GET", chunk + repeat(258, ",", n -> n + "-" + (n + 1)), ""));
        add("Request line", "", () -> Http.send("GET", chunk + x(8 * KIB), ""));
        add("All headers", "", () -> Http.send("GET", chunk, "", "x-padding", x(8 * KIB)));

        EmbeddedNode channels = network.node("payment-channel-service-0");
        add(
                "Body of a report or an order",
                "256 KiB",
                () -> Http.send(
                        "POST",
                        Http.urlOf(channels.host()) + "/v1/outgoing",
                        " ".repeat(256 * KIB + 1),
                        "Authorization",
                        "Bearer " + channels.settings().get("shelby.channels.token")));

        String node = network.env("APTOS_NODE_URL");
        add("Body of a request", "1 MiB", () -> Http.send("POST", node + "/view", " ".repeat(MIB + 1)));
        add(
                "Transaction",
                "EXCEEDED_MAX_TRANSACTION_SIZE",
                () -> Http.send(
                        "POST", node + "/transactions", x(64 * KIB + 1), "Content-Type", AptosNode.TRANSACTION_BCS));
        add(
                "From the faucet, at a time",
                "10000000000000000",
                () -> Http.send(
                        "POST",
                        network.env("APTOS_FAUCET_URL") + "/usd/fund",
                        "{\"address\": \"0x5\", \"amount\": 10000000000000001}"));
    }

    private void add(String row, String named, Callable<Answer> request) {
        excesses.add(new Excess(row, named, request));
    }

    private void s3(String row, String named, Callable<RawS3.Response> request) {
        add(row, named, () -> Answer.of(request.call()));
    }

    /** Sends only the headers, so a response proves that the server did not wait for the body. */
    private RawS3.Response sendHeadersOnly(String method, String target, long length) throws IOException {
        try (RawS3.Connection connection = s3.connect()) {
            connection.write(s3.head(method, target, length));
            return connection.read(false);
        }
    }

    private RawS3.Response chunked(String framed) {
        return s3.put(key, framed, "x-amz-content-sha256", "STREAMING-UNSIGNED-PAYLOAD-TRAILER");
    }

    private RawS3.Response form(String fields, String filename) {
        String file =
                "--b\r\nContent-Disposition: form-data; name=file; filename=" + filename + "\r\n\r\n\r\n--b--\r\n";
        return s3.send("POST", bucket, fields + file, "content-type", "multipart/form-data; boundary=b");
    }

    private static String field(String name, String value) {
        return "--b\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + value + "\r\n";
    }

    private String startUpload() {
        return s3.send("POST", key + "?uploads", "").all("UploadId").getFirst();
    }

    private RawS3.Response completeWithSmallParts() {
        String upload = key + "?uploadId=" + startUpload();
        String parts = repeat(
                2,
                "",
                n -> element(
                        "Part",
                        element("PartNumber", "" + (n + 1))
                                + element(
                                        "ETag",
                                        s3.put(upload + "&partNumber=" + (n + 1), "x")
                                                .header("etag"))));
        return s3.send("POST", upload, element("CompleteMultipartUpload", parts));
    }

    private RawS3.Response lifecycle(int rules, String id) {
        String rule = element(
                "Rule",
                id
                        + element("Status", "Disabled")
                        + element("Prefix", "")
                        + element("Expiration", element("Days", "1")));
        return s3.put(bucket + "?lifecycle", element("LifecycleConfiguration", rule.repeat(rules)));
    }

    private long storedBlob() {
        s3.put(bucket + "/large", x(MIB));
        network.closeBlobs();
        return network.admin("GET", "/buckets" + bucket + "/object?key=large", "")
                .at("/blobs/0")
                .asLong();
    }

    private Answer nativeApi(String method, String path, String body) {
        return Http.send(method, network.env("SHELBY_RPC_URL") + path, body);
    }

    private Answer graphql(String query, String variables) {
        return nativeApi("POST", "/v1/graphql", "{\"query\": \"" + query + "\", \"variables\": " + variables + "}");
    }

    private Answer admin(String method, String path, String body) {
        return Http.send(
                method,
                network.env("SHELBY_ADMIN_URL") + "/admin/v1" + path,
                body,
                "Authorization",
                "Bearer " + network.env("SHELBY_ADMIN_TOKEN"));
    }

    private static String tags(int count, String value) {
        return element(
                "Tagging",
                element(
                        "TagSet",
                        repeat(count, "", n -> element("Tag", element("Key", "k" + n) + element("Value", value)))));
    }

    private static String element(String name, String content) {
        return "<" + name + ">" + content + "</" + name + ">";
    }

    private static String repeat(int times, String between, IntFunction<String> each) {
        return IntStream.range(0, times).mapToObj(each).collect(joining(between));
    }

    private static String x(int length) {
        return "x".repeat(length);
    }
}
