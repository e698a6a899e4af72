package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig.Document;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.Retention;
import java.time.Instant;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rules of object lock: a bucket's default, and the retention and legal hold of a version. */
final class ObjectLock {

    private static final int MAX_YEARS = 100;

    private ObjectLock() {}

    static boolean isEnabled(BucketConfig config) {
        return config.text(Document.OBJECT_LOCK).isPresent();
    }

    static void requireEnabled(Bucket bucket) {
        if (!isEnabled(bucket.config())) {
            throw ObjectError.InvalidRequest.because("The bucket does not have object lock.");
        }
    }

    static Xml accept(Xml document, BucketConfig config) {
        document.allowing("ObjectLockEnabled", "Rule")
                .required("ObjectLockEnabled")
                .asOneOf("Enabled");
        defaultRetention(document, Instant.EPOCH);
        if (config.versioning() != BucketConfig.Versioning.ENABLED) {
            throw ObjectError.InvalidBucketState.because("Object lock needs versioning to be enabled.");
        }
        return document;
    }

    /** Checks that the caller may put this lock on an object that it is creating. */
    static void authorizeNew(Target target, @Nullable Retention retention, @Nullable Boolean legalHold) {
        if (retention != null || legalHold != null) {
            requireEnabled(target.bucket());
        }
        if (retention != null) {
            target.require(Action.PutObjectRetention);
        }
        if (legalHold != null) {
            target.require(Action.PutObjectLegalHold);
        }
        requireInFuture(retention, target.now());
    }

    static void requireInFuture(@Nullable Retention retention, Instant now) {
        if (retention != null && !now.isBefore(retention.until())) {
            throw ObjectError.InvalidArgument.because("The retention date must be in the future, in ISO 8601.");
        }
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

    /** While a retention is in force, it can only be made longer. */
    static void requireNotWeakened(
            @Nullable Retention old, @Nullable Retention changed, Instant now, boolean bypassGovernance) {
        boolean kept = old != null
                && changed != null
                && changed.mode() == old.mode()
                && !changed.until().isBefore(old.until());
        if (old != null && !kept && old.binds(now, bypassGovernance)) {
            throw locked();
        }
    }

    static RefusedException locked() {
        return ObjectError.AccessDenied.because("Access Denied because the object is protected by object lock.");
    }

    private static Optional<Retention> defaultRetention(Xml document, Instant from) {
        return document.find("Rule").map(rule -> {
            Xml retention = rule.required("DefaultRetention").allowing("Mode", "Days", "Years");
            Retention.Mode mode = retention.required("Mode").as(Retention.Mode.class);
            boolean inYears = retention.textOf("Years") != null;
            if (inYears == (retention.textOf("Days") != null)) {
                throw ObjectError.MalformedXML.because("A default retention is in Days or in Years.");
            }
            long count = retention.required(inYears ? "Years" : "Days").asNumber();
            if (count < 1 || count > (inYears ? MAX_YEARS : MAX_YEARS * 365)) {
                throw ObjectError.InvalidRetentionPeriod.exception();
            }
            return new Retention(
                    mode,
                    from.atOffset(ZoneOffset.UTC)
                            .plus(inYears ? Period.ofYears((int) count) : Period.ofDays((int) count))
                            .toInstant());
        });
    }
}
