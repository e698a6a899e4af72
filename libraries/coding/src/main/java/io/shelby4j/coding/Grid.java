package io.shelby4j.coding;

/**
 * The geometry of a chunkset: 16 chunks in four groups, by 256 planes. A cell is one chunk's sub-chunk in one plane,
 * and is numbered {@code 256 * chunk + plane}.
 */
final class Grid {
    static final int PLANES = 256;
    static final int GROUP_SIZE = 4;
    static final int GROUPS = Clay.CHUNKS / GROUP_SIZE;
    static final int CELLS = Clay.CHUNKS * PLANES;

    private static final int MAX_CHUNK_BYTES = 1 << 20;

    private Grid() {}

    static int cell(int chunk, int plane) {
        return chunk * PLANES + plane;
    }

    static int chunk(int cell) {
        return cell / PLANES;
    }

    static int plane(int cell) {
        return cell % PLANES;
    }

    static int group(int chunk) {
        return chunk / GROUP_SIZE;
    }

    /** Returns the chunk of a group that a plane's number names. {@link Clay} defines the terms. */
    static int named(int group, int plane) {
        return group * GROUP_SIZE + (plane >> digitShift(group)) % GROUP_SIZE;
    }

    /**
     * Returns the plane that names this chunk in its group, and the same chunks as {@code plane} in the other groups.
     */
    static int naming(int chunk, int plane) {
        int shift = digitShift(group(chunk));
        return (plane & ~((GROUP_SIZE - 1) << shift)) | ((chunk % GROUP_SIZE) << shift);
    }

    /** Returns the cell that this one is coupled with, or the cell itself if its plane names its chunk. */
    static int partner(int cell) {
        int chunk = chunk(cell);
        int plane = plane(cell);
        return cell(named(group(chunk), plane), naming(chunk, plane));
    }

    static int checkChunkBytes(long bytes) {
        if (bytes <= 0 || bytes > MAX_CHUNK_BYTES || bytes % Merkle.BLOCK_BYTES != 0) {
            throw new IllegalArgumentException("a chunk is a multiple of 16 KiB up to 1 MiB, not " + bytes + " bytes");
        }
        return (int) bytes;
    }

    private static int digitShift(int group) {
        return 2 * (GROUPS - 1 - group);
    }
}
