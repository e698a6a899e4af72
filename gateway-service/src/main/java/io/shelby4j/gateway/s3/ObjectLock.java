package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import io.shelby4j.gateway.s3.wire.Dates;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.Xml;
import java.time.Instant;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rules of object lock: a bucket's default, and the retention and legal hold of a version. */
final class ObjectLock {
    private static final String MODE = "x-amz-object-lock-mode";
    private static final String UNTIL = "x-amz-object-lock-retain-until-date";
    private static final String LEGAL_HOLD = "x-amz-object-lock-legal-hold";
    private static final int MAX_YEARS = 100;

    private ObjectLock() {}

    static boolean isEnabled(BucketConfig config) {
        return config.text(Document.OBJECT_LOCK).isPresent();
    }

    static void requireEnabled(Bucket bucket) {
        if (!isEnabled(bucket.config())) {
            throw S3Error.InvalidRequest.because("The bucket does not have object lock.");
        }
    }

    static Xml accept(Xml document, BucketConfig config) {
        document.allowing("ObjectLockEnabled", "Rule")
                .required("ObjectLockEnabled")
                .asOneOf("Enabled");
        defaultRetention(document, Instant.EPOCH);
        if (config.versioning() != BucketConfig.Versioning.ENABLED) {
            throw S3Error.InvalidBucketState.because("Object lock needs versioning to be enabled.");
        }
        return document;
    }

    /** Adds the lock that the headers of a write ask for. */
    static Attributes requested(Call call, Attributes attributes) {
        String mode = call.headers().get(MODE);
        String until = call.headers().get(UNTIL);
        String hold = call.headers().get(LEGAL_HOLD);
        if (mode == null && until == null && hold == null) {
            return attributes;
        }
        requireEnabled(call.bucket());
        if ((mode == null) != (until == null)
                || (mode != null && !List.of("GOVERNANCE", "COMPLIANCE").contains(mode))
                || (hold != null && !List.of("ON", "OFF").contains(hold))) {
            throw S3Error.InvalidArgument.because(
                    "A lock is a mode (GOVERNANCE or COMPLIANCE) with a date, or a legal hold (ON or OFF).");
        }
        if (mode != null) {
            call.require(Action.PutObjectRetention);
        }
        if (hold != null) {
            call.require(Action.PutObjectLegalHold);
        }
        return attributes.withLock(
                mode == null ? null : retention(Retention.Mode.valueOf(mode), until, call.now()),
                hold == null ? null : hold.equals("ON"));
    }

    /** The bucket's default runs from the moment that the version is committed. */
    static Attributes withDefault(KeyEdit edit, Attributes attributes) {
        return attributes.retention() != null
                ? attributes
                : edit.bucket()
                        .config()
                        .xml(Document.OBJECT_LOCK)
                        .flatMap(document -> defaultRetention(document, edit.now()))
                        .map(retention -> attributes.withLock(retention, attributes.legalHold()))
                        .orElse(attributes);
    }

    static Retention retention(Retention.Mode mode, @Nullable String until, Instant now) {
        return new Retention(
                mode,
                Dates.parseIso(until)
                        .filter(now::isBefore)
                        .orElseThrow(() -> S3Error.InvalidArgument.because(
                                "The retention date must be in the future, in ISO 8601.")));
    }

    /** While a retention binds, it can only be made longer. */
    static void requireNotWeakened(Call call, @Nullable Retention old, @Nullable Retention changed) {
        boolean kept = old != null
                && changed != null
                && changed.mode() == old.mode()
                && !changed.until().isBefore(old.until());
        if (old != null && !kept && old.binds(call.now(), call.bypassesGovernance())) {
            throw locked();
        }
    }

    static S3Exception locked() {
        return S3Error.AccessDenied.because("Access Denied because the object is protected by object lock.");
    }

    static void describe(Call call, Attributes object, S3Response response) {
        Retention retention = object.retention();
        if (retention != null && call.may(Action.GetObjectRetention, object)) {
            response.header(MODE, retention.mode()).header(UNTIL, retention.until());
        }
        if (object.legalHold() != null && call.may(Action.GetObjectLegalHold, object)) {
            response.header(LEGAL_HOLD, object.legalHold() ? "ON" : "OFF");
        }
    }

    private static Optional<Retention> defaultRetention(Xml document, Instant from) {
        return document.find("Rule").map(rule -> {
            Xml retention = rule.required("DefaultRetention").allowing("Mode", "Days", "Years");
            Retention.Mode mode = retention.required("Mode").as(Retention.Mode.class);
            boolean inYears = retention.textOf("Years") != null;
            if (inYears == (retention.textOf("Days") != null)) {
                throw S3Error.MalformedXML.because("A default retention is in Days or in Years.");
            }
            long count = retention.required(inYears ? "Years" : "Days").asNumber();
            if (count < 1 || count > (inYears ? MAX_YEARS : MAX_YEARS * 365)) {
                throw S3Error.InvalidRetentionPeriod.exception();
            }
            return new Retention(
                    mode,
                    from.atOffset(ZoneOffset.UTC)
                            .plus(inYears ? Period.ofYears((int) count) : Period.ofDays((int) count))
                            .toInstant());
        });
    }
}
