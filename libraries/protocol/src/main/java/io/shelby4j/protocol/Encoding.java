package io.shelby4j.protocol;

import io.shelby4j.coding.Clay;

/** How a blob's last chunkset is padded, and how its parity is computed. */
public enum Encoding {
    /** Every chunk is 1 MiB, which gives the same bytes as the official SDK. */
    STANDARD(0),
    /** The last chunkset's chunks shrink to the smallest multiple of 16 KiB that holds its bytes. */
    COMPACT(1),
    /**
     * Laid out like {@link #COMPACT}, but each 16 KiB block of a chunk is coded separately. The blob can therefore be
     * registered before its size is known, and grow by appending until it is closed.
     */
    APPENDABLE(2);

    private final int code;

    Encoding(int code) {
        this.code = code;
    }

    /** The number that stands for this encoding on the chain and on disk. */
    public int code() {
        return code;
    }

    /** Returns the variant of the erasure code that this encoding uses. */
    public Clay variantOf(Clay clay) {
        return this == APPENDABLE ? clay.blockwise() : clay;
    }

    public static Encoding ofCode(int code) {
        for (Encoding encoding : values()) {
            if (encoding.code == code) {
                return encoding;
            }
        }
        throw new IllegalArgumentException("unknown encoding " + code);
    }
}
