package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.ETagHeader;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.HttpDates;
import io.shelby4j.gateway.objectstore.WriteCondition;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.EntityTags;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The If- headers of reads, writes and copies. */
final class Preconditions {
    private Preconditions() {}

    /**
     * Evaluates the conditions of a read in the order that RFC 9110 gives. Throws if the version is not the one that
     * the client expects, and otherwise returns whether it differs from the copy that the client has.
     *
     * @param prefix the text before each header's usual name
     */
    static boolean isModified(Fields headers, String prefix, Version version) {
        EntityTags ifMatch = ETagHeader.parse(headers.get(prefix + "if-match"));
        EntityTags ifNoneMatch = ETagHeader.parse(headers.get(prefix + "if-none-match"));
        Instant modified = version.modifiedAt().truncatedTo(ChronoUnit.SECONDS);
        boolean asExpected = ifMatch != null
                ? ifMatch.match(version)
                : HttpDates.parse(headers.get(prefix + "if-unmodified-since"))
                        .filter(modified::isAfter)
                        .isEmpty();
        if (!asExpected) {
            throw ObjectError.PreconditionFailed.exception();
        }
        return ifNoneMatch != null
                ? !ifNoneMatch.match(version)
                : HttpDates.parse(headers.get(prefix + "if-modified-since"))
                        .map(modified::isAfter)
                        .orElse(true);
    }

    static WriteCondition forWrite(Fields headers) {
        return new WriteCondition(
                ETagHeader.parse(headers.get("if-match")), ETagHeader.parse(headers.get("if-none-match")));
    }
}
