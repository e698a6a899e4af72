package io.shelby4j.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keys are stored exactly as they were sent, and are listed in byte order. */
class ListingTest {
    private final TestS3Server server = TestS3Server.shared();
    private final RawS3 s3 = server.owner();
    private final String name = server.newBucket();
    private final String bucket = "/" + name;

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
            List<String> listed = server
                    .sdk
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
    void aPathIsDecodedOnceAndNeverNormalised() {
        List<String> paths = List.of(
                "a%20b",
                "a%2520b", "a%2Bb", "d/./f", "d//f", "d/e/../f", "d/f", "semi%3Bcolon", "x%00%0D%3C%26%27", "z/");
        paths.forEach(
                path -> assertThat(s3.put(bucket + "/" + path, path).outcome()).isEqualTo("200"));
        paths.forEach(path -> assertThat(s3.get(bucket + "/" + path).body()).isEqualTo(path));

        assertThat(s3.get(bucket).all("Key"))
                .containsExactly(
                        "a b",
                        "a%20b",
                        "a+b",
                        "d/./f",
                        "d//f",
                        "d/e/../f",
                        "d/f",
                        "semi;colon",
                        "x&#x0;&#xd;&lt;&amp;'",
                        "z/");
        Response encoded = s3.get(bucket + "?encoding-type=url");
        assertThat(encoded.all("EncodingType")).containsExactly("url");
        assertThat(encoded.all("Key")).isEqualTo(paths);
    }

    @Test
    void aKeyHas1024BytesOfUtf8() {
        String longest = bucket + "/" + "%C3%A9".repeat(512);
        assertThat(s3.put(longest, "x").outcome()).isEqualTo("200");
        assertThat(s3.get(longest).body()).isEqualTo("x");
        assertThat(server.sdk
                        .listObjectsV2(request -> request.bucket(name))
                        .contents()
                        .getFirst()
                        .key())
                .isEqualTo("é".repeat(512));
        assertThat(s3.put(longest + "x", "x").outcome()).isEqualTo("400 KeyTooLongError");
    }

    @Test
    void keysAreListedInByteOrder() {
        Stream.of("p0", "p/q", "p-", "%F0%9F%98%80", "%EF%BD%9E", "Z").forEach(each -> s3.put(bucket + "/" + each, ""));
        assertThat(s3.get(bucket + "?encoding-type=url").all("Key"))
                .containsExactly("Z", "p-", "p/q", "p0", "%EF%BD%9E", "%F0%9F%98%80");
    }

    @Test
    void aCommonPrefixIsOneEntryAndZeroMeansNone() {
        Stream.of("a/1", "a/2", "b/1").forEach(each -> s3.put(bucket + "/" + each, ""));
        Response first = s3.get(bucket + "?delimiter=/&max-keys=1");
        assertThat(List.of(first.all("Prefix"), first.all("IsTruncated"), first.all("NextMarker")))
                .containsExactly(List.of("", "a/"), List.of("true"), List.of("a/"));
        Response second = s3.get(bucket + "?delimiter=/&max-keys=1&marker=a/");
        assertThat(List.of(second.all("Prefix"), second.all("IsTruncated")))
                .containsExactly(List.of("", "b/"), List.of("false"));

        assertThat(s3.get(bucket + "?max-keys=0").all("Key")).isEmpty();
        assertThat(s3.get(bucket + "?list-type=2&max-keys=0").all("KeyCount")).containsExactly("0");
    }
}
