package io.shelby4j.gateway.objectstore.access;

import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class AccessFuzzTest {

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
        tryParse(RefusedException.class, () -> {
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

    /** The input is a pattern and a text. The result is compared with the standard dynamic-programming algorithm. */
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

    private static AccessRequest attempt(String fact) {
        Map<String, String> facts = Map.of(
                "s3:x-amz-a",
                fact,
                "s3:max-keys",
                fact,
                "aws:sourceip",
                "192.0.2.1",
                "aws:securetransport",
                "false",
                "s3:authtype",
                "REST-HEADER");
        Caller caller = new Caller(new User("root", "root", null, Quota.NONE), facts::get, NOW);
        return new AccessRequest(
                Action.GetObject,
                new Bucket(1, "b", "root", NOW, null),
                "root/k",
                null,
                new ConditionContext(caller, Map.of("ab", fact), fact, null));
    }
}
