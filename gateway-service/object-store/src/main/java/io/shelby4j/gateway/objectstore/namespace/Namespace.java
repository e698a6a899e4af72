package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Slice;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseException;
import java.time.Clock;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Looks up keys, and changes them one at a time. It checks no access, so only the object store's entry points may use
 * it.
 */
public final class Namespace {
    public static final int MAX_KEY_BYTES = 1024;

    private static final int ATTEMPTS_IN_DEADLOCK = 3;

    private final Database database;
    private final WriteGate gate;
    private final Clock clock;
    private final GroupCommit groupCommit;

    public Namespace(Database database, WriteGate gate, Clock clock) {
        this.gate = gate;
        this.database = database;
        this.clock = clock;
        this.groupCommit = new GroupCommit(database, clock);
    }

    /** Returns a view of the key as it is now, without taking a lock. */
    public KeyView view(Bucket bucket, String key) {
        return new KeyView(database.sql(), bucket, key);
    }

    /**
     * Runs a transaction that holds the key's lock across all replicas, so that a condition which it checks still holds
     * when its write commits. The work may be retried, so it must have no effect outside the transaction.
     */
    public <T extends @Nullable Object> T edit(Bucket bucket, String key, Function<KeyEdit, T> work) {
        requireWritable();
        gate.pace();
        return editAlone(bucket, key, work);
    }

    /** Like {@link #edit}, for work that reads the key and then calls {@link KeyEdit#put}. It may share its transaction with other such work. */
    public Version put(Bucket bucket, String key, Function<KeyEdit, Version> work) {
        requireWritable();
        gate.pace();
        return groupCommit.tryPut(bucket, key, work).orElseGet(() -> editAlone(bucket, key, work));
    }

    private <T extends @Nullable Object> T editAlone(Bucket bucket, String key, Function<KeyEdit, T> work) {
        for (int attempt = 1; ; attempt++) {
            try {
                return database.transaction(sql -> {
                    KeyEdit edit = KeyEdit.lock(sql, bucket, key, clock);
                    T result = work.apply(edit);
                    edit.chargeUsage();
                    return result;
                });
            } catch (DatabaseException e) {
                if (e.kind() != DatabaseException.Kind.DEADLOCK || attempt == ATTEMPTS_IN_DEADLOCK) {
                    throw e;
                }
            }
        }
    }

    public void change(Bucket bucket, String key, Consumer<KeyEdit> work) {
        edit(bucket, key, edit -> {
            work.accept(edit);
            return true;
        });
    }

    /**
     * Refuses a write that clearly exceeds the quota, before its body is read. The edit that commits the write checks
     * exactly.
     */
    public void requireRoom(Bucket bucket, String key, long bytes) {
        Quota quota =
                new Users(database.sql()).find(bucket.owner()).map(User::quota).orElse(Quota.NONE);
        if (quota.limitsUsage()) {
            long mayBeFreed = view(bucket, key)
                    .current()
                    .map(version -> version.body().size())
                    .orElse(0L);
            new Usage(bytes - mayBeFreed, 0).requireRoom(quota, Usage.of(database.sql(), bucket.owner()));
        }
    }

    public List<Part> parts(UUID content, int afterNumber, int limit) {
        return Parts.after(database.sql(), content, afterNumber, limit);
    }

    /** All the parts of a finished object. */
    public List<Part> parts(Content content) {
        List<Part> parts = content.partCount() == 0 ? List.of() : parts(content.id(), 0, Part.MAX_NUMBER);
        if (parts.size() != content.partCount()) {
            throw new VersionChangedException();
        }
        return parts;
    }

    /** Returns the slices from {@code start} up to {@code end}. Their blobs are not deleted while the hold is open. */
    public List<Slice> slices(Content content, long start, long end, Hold hold) {
        return Extents.find(database.sql(), content.id(), start, end, hold).orElseThrow(VersionChangedException::new);
    }

    public Listings listings(Bucket bucket) {
        return new Listings(database.sql(), bucket);
    }

    /** Throws while the gateway may only read. */
    public void requireWritable() {
        gate.requireOpen();
    }
}
