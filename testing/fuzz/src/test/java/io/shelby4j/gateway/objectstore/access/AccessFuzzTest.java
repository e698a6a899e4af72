package io.shelby4j.gateway.objectstore.access;

import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.UriText;
import io.shelby4j.gateway.s3.wire.XmlParser;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;

class AccessFuzzTest {
    private static final Acls ACLS = new Acls(null);
    private static final ServerHttpRequest CONNECTION = MockServerHttpRequest.get("/")
            .remoteAddress(new InetSocketAddress(InetAddress.ofLiteral("192.0.2.1"), 1))
            .build();

    static Stream<byte[]> policy() {
        String statement =
                "{\"Version\":\"2012-10-17\",\"Statement\":[{\"Effect\":\"Allow\",\"Principal\":%s,\"Action\":[\"s3:Get*\"],\"Resource\":\"arn:aws:s3:::b/${aws:username}/*\",\"Condition\":{%s}}]}";
        return seeds(
                statement.formatted("\"*\"", "\"NotIpAddress\":{\"s3:x-amz-a\":[\"10.0.0.0/8\",\"fd00::/8\"]}"),
                statement.formatted(
                        "{\"AWS\":\"arn:aws:iam::root:root\"}",
                        "\"DateLessThan\":{\"aws:CurrentTime\":\"2030-01-01\"},\"NumericEqualsIfExists\":{\"s3:max-keys\":5}"),
                statement.formatted(
                        "{\"CanonicalUser\":[\"root\"]}",
                        "\"ForAnyValue:StringLike\":{\"s3:RequestObjectTagKeys\":\"a?*\"},\"Null\":{\"s3:prefix\":true}"));
    }

    /** A policy that is accepted is stored, and must then decide every request without failing. */
    @MethodSource
    @FuzzTest
    void policy(byte[] input) {
        unless(S3Exception.class, () -> {
                    Policy policy = Policy.parse(new String(input, UTF_8));
                    policy.requireAbout("b");
                    return policy;
                })
                .ifPresent(policy -> {
                    for (String fact : List.of("10.1.2.3", "2001:db8::1", "5", "%")) {
                        assertThat(policy.allows(attempt(fact))).isIn(false, policy.mayAllow(Action.GetObject));
                        assertThat(policy.denies(attempt(fact)))
                                .isIn(
                                        false,
                                        text(input).contains("Deny")
                                                || text(input).contains("\\u"));
                    }
                });
    }

    static Stream<byte[]> wildcards() {
        return seeds("a*b?c\naxxbyc", "**a\naa");
    }

    /** A pattern and a text, against the textbook's table. */
    @MethodSource
    @FuzzTest
    void wildcards(byte[] input) {
        String[] lines = (text(input) + "\n").split("\n", -1);
        String text = lines[1];
        BitSet reached = BitSet.valueOf(new long[] {1});
        for (int p = 0; p < lines[0].length() && !reached.isEmpty(); p++) {
            char wanted = lines[0].charAt(p);
            BitSet next = new BitSet();
            if (wanted == '*') {
                next.set(reached.nextSetBit(0), text.length() + 1);
            } else {
                reached.stream()
                        .filter(at -> at < text.length() && (wanted == '?' || wanted == text.charAt(at)))
                        .forEach(at -> next.set(at + 1));
            }
            reached = next;
        }
        assertThat(Wildcards.match(lines[0], text)).isEqualTo(reached.get(text.length()));
    }

    static Stream<byte[]> grants() {
        return seeds(
                "uri=\"" + Acl.EVERYONE + "\", URI = " + Acl.ANY_USER + " ",
                "uri=" + " ".repeat(8000) + "\"\"x",
                "<P><Owner><ID>root</ID></Owner><AccessControlList><Grant><Grantee><URI>" + Acl.EVERYONE
                        + "</URI></Grantee><Permission>READ</Permission></Grant></AccessControlList></P>");
    }

    /** As a header and as XML. Grants to users would ask the database, and are left out. */
    @MethodSource
    @FuzzTest
    void grants(byte[] input) {
        if (Pattern.compile("(?i)id\\s*=|emailAddress|Grantee.*ID", Pattern.DOTALL)
                .matcher(text(input).replace("\0", ""))
                .find()) {
            return;
        }
        Fields headers = new Fields();
        headers.add("x-amz-grant-read", text(input));
        Stream.of(
                        unless(
                                S3Exception.class,
                                () -> ACLS.requestedIn(headers, "root", "root").orElseThrow()),
                        unless(S3Exception.class, () -> ACLS.fromXml(XmlParser.parse(input), "root")))
                .flatMap(Optional::stream)
                .forEach(acl ->
                        assertThat(acl.grants()).hasSizeLessThanOrEqualTo(100).allMatch(Acl.Grant::isToGroup));
    }

    private static AccessRequest attempt(String fact) {
        Fields headers = new Fields();
        headers.add("x-amz-a", fact);
        S3Request request = new S3Request(
                CONNECTION, "GET", "/b/root/k?max-keys=" + UriText.encode(fact), headers, InputStream::nullInputStream);
        Signer signer = new Signer(new User("root", "root", null, Quota.NONE), Signer.Method.V4_HEADER, null);
        return new AccessRequest(
                Action.GetObject,
                new Bucket(1, "b", "root", NOW, null),
                "root/k",
                null,
                new ConditionContext(signer, request, headers, Map.of("ab", fact), fact, null, NOW));
    }
}
