package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Dates;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.stream.Stream;

/** The If- headers of reads, writes and copies. */
final class Preconditions {
    private Preconditions() {}

    /**
     * Throws if the version is not the one the client expects, and says whether the client lacks it, in the order of
     * RFC 9110.
     *
     * @param prefix before each header's usual name
     */
    static boolean isModified(Fields headers, String prefix, Version version) {
        String ifMatch = headers.get(prefix + "if-match");
        String ifNoneMatch = headers.get(prefix + "if-none-match");
        Instant modified = version.modifiedAt().truncatedTo(ChronoUnit.SECONDS);
        boolean asExpected = ifMatch != null
                ? matches(ifMatch, version)
                : Dates.parseHttp(headers.get(prefix + "if-unmodified-since"))
                        .filter(modified::isAfter)
                        .isEmpty();
        if (!asExpected) {
            throw S3Error.PreconditionFailed.exception();
        }
        return ifNoneMatch != null
                ? !matches(ifNoneMatch, version)
                : Dates.parseHttp(headers.get(prefix + "if-modified-since"))
                        .map(modified::isAfter)
                        .orElse(true);
    }

    /** Whether a range may be served: one that depends on another version gets the whole object. */
    static boolean rangeApplies(Fields headers, Version version) {
        String ifRange = headers.get("if-range");
        return ifRange == null
                || ifRange.equals(version.body().quotedEtag())
                || ifRange.equals(Dates.http(version.modifiedAt()));
    }

    /** Decisive only on a {@link KeyEdit}; on a plain view it spares a doomed upload its body. */
    static void requireForWrite(Fields headers, KeyView key) {
        String ifMatch = headers.get("if-match");
        String ifNoneMatch = headers.get("if-none-match");
        if (ifMatch == null && ifNoneMatch == null) {
            return;
        }
        Optional<Version> current = key.current();
        if (ifMatch != null && !matches(ifMatch, current.orElseThrow(S3Error.NoSuchKey::exception))) {
            throw S3Error.PreconditionFailed.exception();
        }
        if (ifNoneMatch != null
                && current.filter(version -> matches(ifNoneMatch, version)).isPresent()) {
            throw S3Error.PreconditionFailed.exception();
        }
    }

    static boolean matches(String etags, Version version) {
        return Stream.of(etags.split(","))
                .map(Preconditions::bare)
                .anyMatch(etag -> etag.equals("*") || etag.equals(version.body().etag()));
    }

    static String bare(String etag) {
        return etag.strip().replaceFirst("^W/", "").replace("\"", "");
    }
}
