package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.objectstore.namespace.VersionChangedException;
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
        for (int attempt = 0; attempt < ATTEMPTS_AT_A_CHANGING_KEY; attempt++) {
            Version version =
                    target.requireObject(Action.GetObject, namespace.view(target.bucket(), target.key()), versionId);
            try {
                return use.apply(new ReadableObject(target, version, namespace, content, heap));
            } catch (VersionChangedException _) {
                // The next attempt finds the version that took its place.
            }
        }
        throw ObjectError.SlowDown.because("The key is being rewritten faster than it can be read.");
    }
}
