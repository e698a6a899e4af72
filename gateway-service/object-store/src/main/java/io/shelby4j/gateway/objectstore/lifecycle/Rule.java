package io.shelby4j.gateway.objectstore.lifecycle;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.documents.Tags;
import io.shelby4j.gateway.objectstore.documents.Timestamps;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One lifecycle rule. A period of days runs to the next midnight UTC after it ends, as on AWS. */
record Rule(
        String id,
        boolean enabled,
        Filter filter,
        @Nullable Long expiryDays,
        @Nullable Instant expiryDate,
        boolean removesLoneMarkers,
        @Nullable Long noncurrentDays,
        long noncurrentToKeep,
        @Nullable Long abortDays) {

    private static final int MAX_ID_LENGTH = 255;

    record Filter(String prefix, Map<String, String> tags, long largerThan, long smallerThan) {
        static Filter parse(Xml rule) {
            Optional<Xml> filter = rule.find("Filter");
            if (filter.isEmpty()) {
                return new Filter(rule.required("Prefix").text(), Map.of(), -1, Long.MAX_VALUE);
            }
            if (rule.textOf("Prefix") != null || filter.get().children().size() > 1) {
                throw ObjectError.MalformedXML.because(
                        "A rule has a Prefix or a Filter, and a Filter joins several tests with And.");
            }
            Xml tests = filter.get()
                    .find("And")
                    .orElse(filter.get())
                    .allowing("Prefix", "Tag", "ObjectSizeGreaterThan", "ObjectSizeLessThan");
            return new Filter(
                    requireNonNullElse(tests.textOf("Prefix"), ""),
                    Tags.fromElements(tests.all("Tag"), Tags.MAX_ON_OBJECT),
                    tests.find("ObjectSizeGreaterThan").map(Xml::asNumber).orElse(-1L),
                    tests.find("ObjectSizeLessThan").map(Xml::asNumber).orElse(Long.MAX_VALUE));
        }

        boolean covers(Version version) {
            long size = version.isDeleteMarker() ? 0 : version.body().size();
            return version.key().startsWith(prefix)
                    && size > largerThan
                    && size < smallerThan
                    && version.attributes().tags().entrySet().containsAll(tags.entrySet());
        }
    }

    static Rule parse(Xml xml) {
        xml.allowing(
                "ID",
                "Status",
                "Prefix",
                "Filter",
                "Expiration",
                "NoncurrentVersionExpiration",
                "AbortIncompleteMultipartUpload",
                "Transition",
                "NoncurrentVersionTransition");
        if (!xml.all("Transition").isEmpty()
                || !xml.all("NoncurrentVersionTransition").isEmpty()) {
            throw ObjectError.InvalidStorageClass.because("There is no storage class to make a transition to.");
        }
        Optional<Xml> expiration =
                xml.find("Expiration").map(each -> each.allowing("Days", "Date", "ExpiredObjectDeleteMarker"));
        Optional<Xml> noncurrent = xml.find("NoncurrentVersionExpiration")
                .map(each -> each.allowing("NoncurrentDays", "NewerNoncurrentVersions"));
        Optional<Xml> abort = xml.find("AbortIncompleteMultipartUpload");
        if (expiration.filter(each -> each.children().size() != 1).isPresent()) {
            throw ObjectError.MalformedXML.because("Expiration takes one of Days, Date and ExpiredObjectDeleteMarker.");
        }
        if (expiration.isEmpty() && noncurrent.isEmpty() && abort.isEmpty()) {
            throw ObjectError.InvalidRequest.because("A rule needs at least one action.");
        }
        Rule rule = new Rule(
                xml.required("ID").text(),
                xml.required("Status").asOneOf("Enabled", "Disabled").equals("Enabled"),
                Filter.parse(xml),
                expiration
                        .flatMap(each -> each.find("Days"))
                        .map(Rule::positive)
                        .orElse(null),
                expiration
                        .flatMap(each -> each.find("Date"))
                        .map(Rule::midnight)
                        .orElse(null),
                expiration.map(each -> each.flag("ExpiredObjectDeleteMarker")).orElse(false),
                noncurrent
                        .map(each -> positive(each.required("NoncurrentDays")))
                        .orElse(null),
                noncurrent
                        .flatMap(each -> each.find("NewerNoncurrentVersions"))
                        .map(Rule::positive)
                        .orElse(0L),
                abort.map(each -> positive(each.required("DaysAfterInitiation")))
                        .orElse(null));
        if (rule.id.length() > MAX_ID_LENGTH) {
            throw ObjectError.InvalidArgument.because("A rule's ID has at most " + MAX_ID_LENGTH + " characters.");
        }
        if (!rule.filter.tags.isEmpty() && (abort.isPresent() || rule.removesLoneMarkers)) {
            throw ObjectError.InvalidRequest.because(
                    "A rule that filters by tag cannot abort uploads or remove delete markers.");
        }
        return rule;
    }

    Optional<Instant> expiryOf(Instant written) {
        return expiryDays == null ? Optional.ofNullable(expiryDate) : Optional.of(after(written, expiryDays));
    }

    static boolean isPast(Instant start, @Nullable Long days, Instant now) {
        return days != null && now.isAfter(after(start, days));
    }

    private static Instant after(Instant start, long days) {
        return start.truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(days + 1));
    }

    private static Long positive(Xml number) {
        if (number.asNumber() < 1 || number.asNumber() > Integer.MAX_VALUE) {
            throw ObjectError.InvalidArgument.because(number.name() + " must be a positive integer.");
        }
        return number.asNumber();
    }

    private static Instant midnight(Xml date) {
        return Timestamps.parseIso(date.text().strip())
                .filter(time -> time.equals(time.truncatedTo(ChronoUnit.DAYS)))
                .orElseThrow(() -> ObjectError.InvalidArgument.because("Date must be a midnight UTC, in ISO 8601."));
    }
}
