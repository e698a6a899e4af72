package io.shelby4j.protocol;

import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Identifies one request in the log of every service that it reaches. While it is open, it is the current id on the
 * thread that opened it and on any thread started from there. A thread that outlives the request has no id afterwards.
 */
public final class RequestId implements AutoCloseable {
    public static final String HEADER = "X-Request-Id";

    private static final Pattern SAFE_TO_LOG = Pattern.compile("[\\w-]{1,64}");
    private static final ThreadLocal<@Nullable RequestId> CURRENT = new InheritableThreadLocal<>();

    private final @Nullable RequestId outer = CURRENT.get();
    private volatile @Nullable String text;

    private RequestId(@Nullable String text) {
        this.text = text;
    }

    public static String random() {
        return HexFormat.of()
                .withUpperCase()
                .toHexDigits(ThreadLocalRandom.current().nextLong());
    }

    /**
     * Makes an id current. The text may come from an untrusted client, so anything but a short word is treated as no
     * id.
     */
    public static RequestId open(@Nullable String text) {
        RequestId id = new RequestId(text != null && SAFE_TO_LOG.matcher(text).matches() ? text : null);
        CURRENT.set(id);
        return id;
    }

    public static @Nullable String current() {
        RequestId id = CURRENT.get();
        return id == null ? null : id.text;
    }

    @Override
    public void close() {
        text = null;
        CURRENT.set(outer);
    }
}
