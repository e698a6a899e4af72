package io.shelby4j.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * Large arrays that their users are done with. A download would otherwise allocate twice its size, which the JVM must
 * zero and the collector copy. Giving one back is optional, so code that is unsure who still has it just lets it go.
 */
public final class ArrayPool {
    private static final int LEAST_BYTES = 256 << 10;
    private static final long MAX_KEPT = Math.min(64, Runtime.getRuntime().maxMemory() / (16 << 20));
    private static final int MOST_BYTES = 2 << 20;

    /** The latest first, since it may still be in the CPU's cache. */
    private static final Deque<byte[]> kept = new ArrayDeque<>();

    private ArrayPool() {}

    /** An array of this length, holding whatever its last user left. */
    public static byte[] take(int length) {
        if (length >= LEAST_BYTES) {
            synchronized (kept) {
                for (Iterator<byte[]> spares = kept.iterator(); spares.hasNext(); ) {
                    byte[] spare = spares.next();
                    if (spare.length == length) {
                        spares.remove();
                        return spare;
                    }
                }
            }
        }
        return new byte[length];
    }

    /** Nothing may use the array afterwards. */
    public static void giveBack(byte[] array) {
        if (array.length >= LEAST_BYTES && array.length <= MOST_BYTES) {
            synchronized (kept) {
                kept.addFirst(array);
                if (kept.size() > MAX_KEPT) {
                    kept.removeLast();
                }
            }
        }
    }
}
