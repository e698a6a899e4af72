package io.shelby4j.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * A pool of large byte arrays. Without it a download would allocate twice its size, which the JVM must zero and the
 * garbage collector must copy. Returning an array is optional, so code that cannot be sure that an array is unused
 * simply drops it.
 */
public final class ArrayPool {
    private static final int MIN_BYTES = 256 << 10;
    private static final long MAX_POOLED = Math.min(64, Runtime.getRuntime().maxMemory() / (16 << 20));
    private static final int MAX_BYTES = 2 << 20;

    /** The most recently returned array is first, because it may still be in the CPU cache. */
    private static final Deque<byte[]> pooled = new ArrayDeque<>();

    private ArrayPool() {}

    /** Returns an array of this length. It may contain data from its previous user. */
    public static byte[] take(int length) {
        if (length >= MIN_BYTES) {
            synchronized (pooled) {
                for (Iterator<byte[]> arrays = pooled.iterator(); arrays.hasNext(); ) {
                    byte[] array = arrays.next();
                    if (array.length == length) {
                        arrays.remove();
                        return array;
                    }
                }
            }
        }
        return new byte[length];
    }

    /** Returns an array to the pool. Nothing may use it afterwards. */
    public static void giveBack(byte[] array) {
        if (array.length >= MIN_BYTES && array.length <= MAX_BYTES) {
            synchronized (pooled) {
                pooled.addFirst(array);
                if (pooled.size() > MAX_POOLED) {
                    pooled.removeLast();
                }
            }
        }
    }
}
