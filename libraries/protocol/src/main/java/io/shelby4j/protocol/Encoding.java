package io.shelby4j.protocol;

/** How a blob's last chunkset is padded. */
public enum Encoding {
    /** Every chunk is 1 MiB, which gives the same bytes as the official SDK. */
    STANDARD(0),
    /** The last chunkset's chunks shrink to the smallest multiple of 16 KiB that holds its bytes. */
    COMPACT(1);

    private final int code;

    Encoding(int code) {
        this.code = code;
    }

    /** The number that stands for this encoding on the chain and on disk. */
    public int code() {
        return code;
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
