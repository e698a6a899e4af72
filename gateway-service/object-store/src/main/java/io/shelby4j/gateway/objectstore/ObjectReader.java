package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.VersionChangedException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens objects for reading. */
public final class ObjectReader {
    private static final int ATTEMPTS_AT_A_CHANGING_KEY = 20;

    private final Namespace namespace;
    private final ContentStore content;
    private final HeapBudget heap;

    ObjectReader(Namespace namespace, ContentStore content, HeapBudget heap) {
        this.namespace = namespace;
        this.content = content;
        this.heap = heap;
    }

    /**
     * Finds a version that the caller may read, and passes it to {@code use}. No lock is taken. If the version is replaced
     * or deleted before its bytes have been found, the key is looked up again and {@code use} is called again.
     *
     * @param versionId absent for the latest version
     */
    public <T> T get(Target target, @Nullable String versionId, Function<ReadableObject, T> use) {
        return get(
                target,
                versionId,
                key -> key.version(versionId).map(version -> new KeyView.Located(version, Optional.empty())),
                use);
    }

    /** Does the same for a caller that expects to read from this offset, which usually saves a query. */
    public <T> T getFrom(long offset, Target target, @Nullable String versionId, Function<ReadableObject, T> use) {
        return versionId == null ? get(target, null, key -> key.latestAt(offset), use) : get(target, versionId, use);
    }

    private <T> T get(
            Target target,
            @Nullable String versionId,
            Function<KeyView, Optional<KeyView.Located>> find,
            Function<ReadableObject, T> use) {
        for (int attempt = 0; attempt < ATTEMPTS_AT_A_CHANGING_KEY; attempt++) {
            Optional<KeyView.Located> found = find.apply(namespace.view(target.bucket(), target.key()));
            target.requireObject(Action.GetObject, found.map(KeyView.Located::version), versionId);
            try {
                return use.apply(new ReadableObject(target, found.orElseThrow(), namespace, content, heap));
            } catch (VersionChangedException _) {
                // The next attempt finds the version that took its place.
            }
        }
        throw ObjectError.SlowDown.because("The key is being rewritten faster than it can be read.");
    }
}
