package io.shelby4j.gateway.s3.auth;

import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.s3.wire.AmzDates;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class RequestFuzzTest {
    private static final AccessKeys.Holder HOLDER =
            new AccessKeys.Holder(new User("root", "root", null, Quota.NONE), new Credentials("KEY", "not-a-secret"));
    private static final Signatures SIGNATURES =
            new Signatures(id -> Optional.of(HOLDER).filter(_ -> id.equals("KEY")), Clock.fixed(NOW, ZoneOffset.UTC));
    private static final String POLICY =
            "{\"expiration\":\"2030-01-01T00:00:00Z\",\"conditions\":[{\"bucket\":\"b\"},[\"starts-with\",\"$key\",\"up/\"],[\"content-length-range\",1,\"9\"]]}";
    private static final String FILE =
            "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a/f.txt\"\r\n\r\n";
    private static final String END = "\r\n--b--\r\n";

    static Stream<byte[]> signature() {
        String presigned = SIGNATURES.presign(
                "KEY", URI.create("http://h/b/k"), Map.of("x-amz-meta-a", "1"), "r", Duration.ofHours(1));
        String signed = "host;x-amz-date";
        String scope = "20260131/r/s3/aws4_request";
        String canonical =
                "GET\n/b/k\n\nhost:h\nx-amz-date:" + AmzDates.format(NOW) + "\n\n" + signed + "\nUNSIGNED-PAYLOAD";
        byte[] mac = "AWS4not-a-secret".getBytes(UTF_8);
        for (String step : scope.split("/", -1)) {
            mac = Crypto.hmacSha256(mac, step.getBytes(UTF_8));
        }
        String v4 = SigV4.sign(
                mac,
                String.join(
                        "\n", SigV4.ALGORITHM, AmzDates.format(NOW), scope, SigV4.sha256(canonical.getBytes(UTF_8))));
        return seeds(
                presigned.substring("http://h/".length()) + "\nhost:h",
                "b/k?\nhost:h\nx-amz-date:%s\nx-amz-content-sha256:UNSIGNED-PAYLOAD\nauthorization:%s Credential=KEY/%s, SignedHeaders=%s, Signature=%s"
                        .formatted(AmzDates.format(NOW), SigV4.ALGORITHM, scope, signed, v4),
                "b/k?acl\ndate:%s\nauthorization:AWS KEY:%s"
                        .formatted(HttpDates.format(NOW), v2("GET\n\n\n" + HttpDates.format(NOW) + "\n/b/k?acl")),
                "b/k?AWSAccessKeyId=KEY&Expires=2000000000&Signature="
                        + UriText.encode(v2("GET\n\n\n2000000000\n/b/k")));
    }

    /**
     * The input is a request target, followed by one header on each line. No signature may be valid for any object but
     * the one in the seeds.
     */
    @MethodSource
    @FuzzTest
    void signature(byte[] input) {
        tryParse(RefusedException.class, () -> request(text(input), ""))
                .ifPresent(request -> tryParse(RefusedException.class, () -> SIGNATURES.signerOf(request))
                        .filter(signer -> signer.user() != null)
                        .ifPresent(_ -> assertThat(request.bucket() + "/" + request.key())
                                .isEqualTo("b/k")));
    }

    @Test
    void everySeedOfSignaturesIsAccepted() {
        assertThat(signature()
                        .map(seed ->
                                SIGNATURES.signerOf(request(text(seed), "")).method()))
                .containsExactly(
                        Signer.Method.V4_QUERY,
                        Signer.Method.V4_HEADER,
                        Signer.Method.V2_HEADER,
                        Signer.Method.V2_QUERY);
    }

    static Stream<byte[]> payload() {
        String trailing =
                "b/k?\nx-amz-content-sha256:STREAMING-UNSIGNED-PAYLOAD-TRAILER\nx-amz-trailer:x-amz-checksum-crc32\nx-amz-decoded-content-length:5\n\n";
        return seeds(
                trailing + "2\r\nhe\r\n3\r\nllo\r\n0\r\nx-amz-checksum-crc32:NhCmhg==\r\n\r\n",
                "b/k?\nx-amz-content-sha256:STREAMING-AWS4-HMAC-SHA256-PAYLOAD\n\n1;chunk-signature=" + "0".repeat(64)
                        + "\r\na\r\n0\r\n",
                "b/k?\ncontent-length:5\ncontent-md5:XUFAKrxLKna5cZ2REBfFkg==\nx-amz-checksum-crc32:NhCmhg==\n\nhello");
    }

    /**
     * The input is a request's head, an empty line and a body. It also checks that chunked framing returns any bytes
     * unchanged.
     */
    @MethodSource
    @FuzzTest
    void payload(byte[] input) throws IOException {
        String[] parts = (text(input).contains("\n\n") ? text(input) : text(input) + "\n\n").split("\n\n", 2);
        Signer signer =
                new Signer(HOLDER.user(), Signer.Method.V4_HEADER, new SignatureChain(new byte[32], "scope", "seed"));
        tryParse(
                        RefusedException.class,
                        () -> Payload.of(request(parts[0], parts[1]), signer)
                                .withChecksum()
                                .readAll(4096))
                .ifPresent(
                        content -> assertThat(content.length).isLessThanOrEqualTo(Math.min(4096, parts[1].length())));

        String framed = (input.length == 0 ? "" : Integer.toHexString(input.length) + "\r\n" + text(input) + "\r\n")
                + "0\r\n\r\n";
        assertThat(new ChunkedBody(stream(framed), null, false).readAllBytes()).isEqualTo(input);
    }

    static Stream<byte[]> form() {
        String policy = Base64.getEncoder().encodeToString(POLICY.getBytes(UTF_8));
        return seeds(
                field("key", "up/${filename}") + field("policy", policy) + field("AWSAccessKeyId", "KEY")
                        + field("signature", v2(policy)) + FILE + "hi" + END,
                field("x-amz-algorithm", SigV4.ALGORITHM)
                        + field("x-amz-credential", "KEY/20260131/r/s3/aws4_request")
                        + field("x-amz-date", AmzDates.format(NOW))
                        + field("x-amz-signature", "0")
                        + field("policy", "e30=")
                        + FILE
                        + END,
                field("acl", "private")
                        + "--b\r\ncontent-disposition: form-data; name=file; filename*=UTF-8''%C3%A9\r\n\r\n" + END,
                "--b\r\ncontent-disposition: form-data; name=file; filename=\"=?UTF-8?Q?a=C3=A9?= =?UTF-8?B?w6k=?=\"\r\n\r\n"
                        + END);
    }

    /** The input is read as a form, and then sent as a form's file. */
    @MethodSource
    @FuzzTest
    void form(byte[] input) throws IOException {
        tryParse(RefusedException.class, () -> {
                    PostForm form = formOf(text(input));
                    form.asHeaders();
                    SIGNATURES.signerOf(form);
                    return text(form.file().readAllBytes());
                })
                .ifPresent(file -> assertThat(text(input)).contains(file + "\r\n--b"));

        assertThat(text(formOf(FILE + text(input) + END).file().readAllBytes()))
                .isEqualTo(text(input).split("\r\n--b", 2)[0]);
    }

    static Stream<byte[]> formPolicy() {
        return seeds(POLICY, POLICY.replace("$", "\\$").replace("starts-with", "eq"));
    }

    @MethodSource
    @FuzzTest
    void formPolicy(byte[] input) {
        PostForm form = formOf(
                field("key", "up/k") + field("policy", Base64.getEncoder().encodeToString(input)) + FILE + END);
        tryParse(RefusedException.class, () -> PostPolicy.enforce(form, "b", NOW))
                .ifPresent(sizes -> {
                    assertThat(Math.min(sizes.minBytes(), sizes.maxBytes())).isNotNegative();
                    assertThatThrownBy(() -> PostPolicy.enforce(form, "b", Instant.MAX))
                            .hasMessageContaining("expired");
                });
    }

    private static String v2(String text) {
        return Base64.getEncoder()
                .encodeToString(Crypto.hmac("HmacSHA1", "not-a-secret".getBytes(UTF_8), text.getBytes(UTF_8)));
    }

    private static String field(String name, String value) {
        return "--b\r\nContent-Disposition: form-data; name=\"" + name + "\"\r\n\r\n" + value + "\r\n";
    }

    private static PostForm formOf(String body) {
        return new PostForm(request("b?\ncontent-type:multipart/form-data; boundary=b", body));
    }

    private static S3Request request(String head, String body) {
        String[] lines = head.split("\n", -1);
        Fields headers = new Fields();
        Stream.of(lines)
                .skip(1)
                .map(line -> line.split(":", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> headers.add(pair[0], pair[1]));
        return new S3Request(
                null, "GET", "/" + lines[0] + (lines[0].contains("?") ? "" : "?"), headers, () -> stream(body));
    }

    private static InputStream stream(String body) {
        return new ByteArrayInputStream(body.getBytes(ISO_8859_1));
    }
}
