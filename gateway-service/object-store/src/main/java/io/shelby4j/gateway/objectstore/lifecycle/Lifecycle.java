package io.shelby4j.gateway.objectstore.lifecycle;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The rules of one bucket. */
public record Lifecycle(List<Rule> rules) {
    private static final int MAX_RULES = 1000;

    /** When an object will expire, and by which rule. */
    public record Expiry(Instant at, String ruleId) {}

    private static final LoadingCache<String, Lifecycle> PARSED =
            Caffeine.newBuilder().maximumSize(1000).build(text -> parse(XmlParser.parse(text)));

    public static Lifecycle of(BucketConfig config) {
        return config.text(BucketConfig.Document.LIFECYCLE).map(PARSED::get).orElse(new Lifecycle(List.of()));
    }

    /** Checks a client's document, and gives an id to each rule that lacks one. */
    public static Xml accept(Xml document) {
        document.all("Rule").stream()
                .filter(rule -> rule.textOf("ID") == null)
                .forEach(rule -> rule.add("ID", UUID.randomUUID()));
        List<Rule> rules = parse(document).rules();
        if (rules.isEmpty() || rules.size() > MAX_RULES) {
            throw ObjectError.MalformedXML.because("A lifecycle has 1 to " + MAX_RULES + " rules.");
        }
        if (rules.stream().map(Rule::id).distinct().count() < rules.size()) {
            throw ObjectError.InvalidArgument.because("Each rule's ID must be its own.");
        }
        return document;
    }

    private static Lifecycle parse(Xml document) {
        return new Lifecycle(
                document.allowing("Rule").children().stream().map(Rule::parse).toList());
    }

    /** Returns when the version will expire, if it is the latest version of its key and a rule covers it. */
    public Optional<Expiry> expiryOf(Version version) {
        return covering(version)
                .filter(_ -> version.latest() && !version.isDeleteMarker())
                .flatMap(rule -> rule.expiryOf(version.modifiedAt()).map(at -> new Expiry(at, rule.id())).stream())
                .min(Comparator.comparing(Expiry::at));
    }

    /**
     * Whether a rule removes this noncurrent version now.
     *
     * @param since when the next version was written
     * @param newerNoncurrent how many noncurrent versions are newer than this one
     */
    boolean expiresNoncurrent(Version version, Instant since, long newerNoncurrent, Instant now) {
        return covering(version)
                .anyMatch(rule ->
                        newerNoncurrent >= rule.noncurrentToKeep() && Rule.isPast(since, rule.noncurrentDays(), now));
    }

    /** Whether a rule removes a delete marker that has no versions left behind it. */
    boolean expiresLoneMarker(Version marker, Instant now) {
        return covering(marker)
                .anyMatch(rule -> rule.removesLoneMarkers()
                        || rule.expiryOf(marker.modifiedAt())
                                .filter(now::isAfter)
                                .isPresent());
    }

    boolean aborts(Upload upload, Instant now) {
        return rules.stream()
                .anyMatch(rule -> rule.enabled()
                        && upload.key().startsWith(rule.filter().prefix())
                        && Rule.isPast(upload.initiatedAt(), rule.abortDays(), now));
    }

    private Stream<Rule> covering(Version version) {
        return rules.stream().filter(rule -> rule.enabled() && rule.filter().covers(version));
    }
}
