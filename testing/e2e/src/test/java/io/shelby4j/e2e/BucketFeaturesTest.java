package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.RawS3.Response;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.ChecksumType;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;

/** Versioning, object lock, CORS, a client's own key, and checksums over parts. */
class BucketFeaturesTest {
    static final String ENABLE_VERSIONING =
            "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>";

    private final TestNetwork network = TestNetwork.shared();
    private final RawS3 s3 = network.raw();
    private final String name = network.newBucket();
    private final String bucket = "/" + name;
    private final String key = bucket + "/k";

    @Test
    void versionsStackAndADeleteCanBeUndone() {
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
    void listingsAgreeWithAModelAtEveryPageSize() {
        Random random = new Random(4);
        TreeSet<String> keys = new TreeSet<>();
        while (keys.size() < 60) {
            keys.add(random.ints(1 + random.nextInt(5), 0, 4)
                    .mapToObj(i -> "ab/-".substring(i, i + 1))
                    .collect(Collectors.joining()));
        }
        keys.forEach(each -> s3.put(bucket + "/" + each, ""));
        for (int round = 0; round < 20; round++) {
            String prefix = List.of("", "a", "b/", "/").get(random.nextInt(4));
            String delimiter = List.of("", "/", "a/", "b").get(random.nextInt(4));
            int pageSize = 1 + random.nextInt(9);
            List<String> expected = keys.stream()
                    .filter(each -> each.startsWith(prefix))
                    .map(each -> {
                        int at = delimiter.isEmpty() ? -1 : each.indexOf(delimiter, prefix.length());
                        return at < 0 ? each : each.substring(0, at + delimiter.length());
                    })
                    .distinct()
                    .toList();
            List<String> listed = network
                    .s3()
                    .listObjectsV2Paginator(request -> request.bucket(name)
                            .prefix(prefix)
                            .delimiter(delimiter)
                            .maxKeys(pageSize))
                    .stream()
                    .flatMap(page -> Stream.concat(
                                    page.contents().stream().map(each -> each.key()),
                                    page.commonPrefixes().stream().map(each -> each.prefix()))
                            .sorted())
                    .toList();
            assertThat(listed)
                    .as("prefix '%s', delimiter '%s', pages of %d", prefix, delimiter, pageSize)
                    .isEqualTo(expected);
        }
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

    @Test
    void corsAnswersOnlyTheOriginsItNames() {
        s3.put(
                bucket + "?cors",
                "<CORSConfiguration><CORSRule><AllowedOrigin>https://*.example</AllowedOrigin><AllowedMethod>GET</AllowedMethod><AllowedHeader>Range</AllowedHeader><ExposeHeader>ETag</ExposeHeader></CORSRule></CORSConfiguration>");
        BiFunction<String, String, Response> preflight = (origin, method) -> network.raw(null)
                .send(
                        "OPTIONS",
                        key,
                        "",
                        "origin",
                        origin,
                        "access-control-request-method",
                        method,
                        "access-control-request-headers",
                        "range");

        assertThat(preflight.apply("https://app.example", "GET").header("access-control-allow-origin"))
                .isEqualTo("https://app.example");
        assertThat(preflight.apply("https://app.example", "PUT").status()).isEqualTo(403);
        assertThat(preflight.apply("https://app.other", "GET").status()).isEqualTo(403);
        assertThat(s3.get(key, "origin", "https://app.example").header("access-control-expose-headers"))
                .isEqualTo("ETag");
        assertThat(s3.get(key, "origin", "https://app.other").header("access-control-allow-origin"))
                .isNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {100, MIB})
    void anObjectUnderAClientsKeyOpensWithThatKeyAlone(int size) {
        String body = Data.text(noise(size));
        assertThat(s3.put(key, body, customerKey("x-amz-", 1)).outcome()).isEqualTo("200");
        network.run("pack");

        assertThat(s3.get(key).outcome()).isEqualTo("400 InvalidRequest");
        assertThat(s3.get(key, customerKey("x-amz-", 2)).outcome()).isEqualTo("403 AccessDenied");
        assertThat(s3.get(key, customerKey("x-amz-", 1, "range", "bytes=37-90")).body())
                .isEqualTo(body.substring(37, 91));
        assertThat(s3.put(key + "2", "", "x-amz-copy-source", key).outcome()).isEqualTo("400 InvalidRequest");
        s3.put(key + "2", "", customerKey("x-amz-copy-source-", 1, "x-amz-copy-source", key));
        assertSame(s3.get(key + "2").body().getBytes(ISO_8859_1), noise(size));
    }

    @ParameterizedTest
    @EnumSource(names = {"CRC32", "CRC32_C", "CRC64_NVME"})
    void theCrcsOfPartsAddUpToTheObjects(ChecksumAlgorithm algorithm) {
        S3Client sdk = network.s3();
        byte[] bytes = noise(5 * MIB + 13);
        sdk.putObject(
                request -> request.bucket(name).key("whole").checksumAlgorithm(algorithm),
                RequestBody.fromBytes(bytes));
        String upload = sdk.createMultipartUpload(request -> request.bucket(name)
                        .key("k")
                        .checksumAlgorithm(algorithm)
                        .checksumType(ChecksumType.FULL_OBJECT))
                .uploadId();
        List<CompletedPart> parts = IntStream.of(1, 2)
                .mapToObj(number -> CompletedPart.builder()
                        .partNumber(number)
                        .eTag(sdk.uploadPartCopy(request -> request.destinationBucket(name)
                                        .destinationKey("k")
                                        .uploadId(upload)
                                        .partNumber(number)
                                        .sourceBucket(name)
                                        .sourceKey("whole")
                                        .copySourceRange(number == 1 ? "bytes=0-5242879" : "bytes=5242880-5242892"))
                                .copyPartResult()
                                .eTag())
                        .build())
                .toList();
        sdk.completeMultipartUpload(request ->
                request.bucket(name).key("k").uploadId(upload).multipartUpload(listed -> listed.parts(parts)));

        Function<String, Object> checksumOf = each -> sdk.getObjectAttributes(
                        request -> request.bucket(name).key(each).objectAttributes(ObjectAttributes.CHECKSUM))
                .checksum();
        assertThat(checksumOf.apply("k")).isNotNull().isEqualTo(checksumOf.apply("whole"));
        assertSame(
                sdk.getObjectAsBytes(request -> request.bucket(name).key("k").checksumMode(ChecksumMode.ENABLED))
                        .asByteArray(),
                bytes);
    }

    private static String[] customerKey(String prefix, int seed, String... more) {
        byte[] key = Arrays.copyOf(noise(100 + seed), 32);
        String header = prefix + "server-side-encryption-customer-";
        Stream<String> headers = Stream.of(
                header + "algorithm", "AES256",
                header + "key", Base64.getEncoder().encodeToString(key),
                header + "key-md5",
                        Base64.getEncoder().encodeToString(Crypto.digest("MD5").digest(key)));
        return Stream.concat(headers, Stream.of(more)).toArray(String[]::new);
    }
}
