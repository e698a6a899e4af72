package io.shelby4j.gateway.s3;

import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.http.Numbers;
import io.shelby4j.gateway.http.RangeHeader;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.BucketDocument;
import io.shelby4j.gateway.objectstore.access.Ownership;
import io.shelby4j.gateway.objectstore.documents.EncryptionSettings;
import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Timestamps;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.RankedId;
import io.shelby4j.gateway.s3.wire.AmzDates;
import java.math.BigInteger;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class DocumentFuzzTest {
    private static final BucketConfig CONFIG =
            new BucketConfig(Acl.privateTo("root"), BucketConfig.Versioning.ENABLED, Map.of());
    private static final long SIZE = 1000;

    static Stream<byte[]> xml() {
        String tag = "<Tag><Key>k</Key><Value>&lt;v&#x20;</Value></Tag>";
        return seeds(
                "<?xml version='1.0' encoding='UTF-8'?><Tagging xmlns='urn:a'><!-- c --><TagSet>" + tag
                        + "</TagSet></Tagging>",
                "<CORSConfiguration><CORSRule><AllowedOrigin><![CDATA[http://*.example]]></AllowedOrigin><AllowedMethod>GET</AllowedMethod><AllowedHeader>*</AllowedHeader><MaxAgeSeconds>5</MaxAgeSeconds></CORSRule></CORSConfiguration>",
                "<LifecycleConfiguration><Rule><ID>a</ID><Status>Enabled</Status><Filter><And><Prefix>p</Prefix>" + tag
                        + "<ObjectSizeLessThan>9</ObjectSizeLessThan></And></Filter><Expiration><Date>2030-01-01T00:00:00Z</Date></Expiration><NoncurrentVersionExpiration><NoncurrentDays>3</NoncurrentDays></NoncurrentVersionExpiration></Rule></LifecycleConfiguration>",
                "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention><Mode>COMPLIANCE</Mode><Days>1</Days></DefaultRetention></Rule></ObjectLockConfiguration>",
                "<PublicAccessBlockConfiguration><BlockPublicAcls>true</BlockPublicAcls></PublicAccessBlockConfiguration>",
                "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>",
                Ownership.ObjectWriter.toXml(),
                EncryptionSettings.alwaysOn());
    }

    /**
     * A bucket's documents are stored as the gateway writes them, so an accepted document must be accepted again,
     * unchanged.
     */
    @MethodSource
    @FuzzTest
    void xml(byte[] input) {
        tryParse(RefusedException.class, () -> XmlParser.parse(input)).ifPresent(document -> {
            for (BucketDocument kind : BucketDocument.values()) {
                if (kind.root().equals(document.name())) {
                    tryParse(
                                    RefusedException.class,
                                    () -> kind.accept(document, CONFIG).toString())
                            .ifPresent(kept -> assertThat(kind.accept(XmlParser.parse(kept), CONFIG))
                                    .hasToString(kept));
                }
            }
        });
    }

    static Stream<byte[]> range() {
        return seeds("bytes=0-9", "bytes=-5", "BYTES= 999-", "bytes=1-99999999999999999999", "bytes=0-1,5-6");
    }

    @MethodSource
    @FuzzTest
    void range(byte[] input) {
        Stream.of(
                        tryParse(
                                RefusedException.class,
                                () -> RangeHeader.parse(text(input), SIZE).orElse(null)),
                        tryParse(RefusedException.class, () -> RangeHeader.parseForCopy(text(input), SIZE)))
                .flatMap(Optional::stream)
                .forEach(span -> {
                    assertThat(span.start()).isBetween(0L, span.end() - 1);
                    assertThat(span.end()).isLessThanOrEqualTo(SIZE);
                    assertThat(RangeHeader.parseForCopy("bytes=" + span.start() + "-" + (span.end() - 1), SIZE))
                            .isEqualTo(span);
                });
    }

    static Stream<byte[]> date() {
        return seeds(
                HttpDates.format(NOW),
                Timestamps.iso(NOW),
                AmzDates.format(NOW),
                "Mon, 1 Jan 2001 00:00:00 -0000",
                "9999-12-31T22:59:59-01:00",
                "0001-01-01T00:00:00+01:00");
    }

    @MethodSource
    @FuzzTest
    void date(byte[] input) {
        Stream.of(HttpDates.parse(text(input)), Timestamps.parseIso(text(input)), AmzDates.parse(text(input)))
                .flatMap(Optional::stream)
                .map(time -> time.truncatedTo(ChronoUnit.SECONDS))
                .forEach(time -> {
                    assertThat(HttpDates.parse(HttpDates.format(time))).contains(time);
                    assertThat(Timestamps.parseIso(Timestamps.iso(time))).contains(time);
                    assertThat(AmzDates.parse(AmzDates.format(time))).contains(time);
                });
    }

    static Stream<byte[]> words() {
        return seeds("a/b%20c+d%C3%A9~*", "a=1&b=%26&c", "007", "9".repeat(19), "0123456789abcdef".repeat(3));
    }

    /** Paths, queries, tags in a header, numbers and version ids. */
    @MethodSource
    @FuzzTest
    void words(byte[] input) {
        String text = text(input);
        roundTrip(RefusedException.class, text, UriText::decode, UriText::encodePath);
        roundTrip(
                RefusedException.class,
                text,
                UriText::parseQuery,
                pairs -> pairs.stream()
                        .map(pair -> UriText.encode(pair.getKey()) + "=" + UriText.encode(pair.getValue()))
                        .collect(Collectors.joining("&")));
        tryParse(RefusedException.class, () -> ObjectHeaders.tags(text))
                .ifPresent(tags -> assertThat(
                                Tags.fromXml(XmlParser.parse(Tags.toXml(tags).toString()), Tags.MAX_ON_OBJECT))
                        .isEqualTo(tags));
        Numbers.natural(text).stream()
                .filter(number -> number != Long.MAX_VALUE)
                .forEach(number -> assertThat(new BigInteger(text)).isEqualTo(number));
        RankedId.parse(text).ifPresent(id -> assertThat(id).hasToString(text));
    }
}
