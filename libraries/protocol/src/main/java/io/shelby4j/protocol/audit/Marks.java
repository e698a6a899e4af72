package io.shelby4j.protocol.audit;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Encodes a row of a scoreboard, which says which of one provider's challenges an auditor saw passed. A row is the
 * lengths of alternating runs of passes and failures. Each length is written in groups of seven bits, most significant
 * first, with the top bit set on every byte but the last. Challenges after the last complete run count as failed.
 */
public final class Marks {
    /** The longest row. Even with the largest committee, a scoreboard of such rows fits in one transaction. */
    public static final int MAX_BYTES = 1024;

    private static final int MORE = 0x80;
    private static final int BITS = 7;

    private Marks() {}

    /**
     * Encodes a row. Passes that do not fit are left out, which is safe because an auditor must prove only those that
     * it reports.
     */
    public static byte[] encode(BitSet passed) {
        ByteArrayOutputStream row = new ByteArrayOutputStream();
        boolean passing = true;
        for (int start = 0; start < passed.length(); passing = !passing) {
            int end = passing ? passed.nextClearBit(start) : passed.nextSetBit(start);
            writeRun(row, end - start, 0);
            start = end;
        }
        return Arrays.copyOf(row.toByteArray(), Math.min(row.size(), MAX_BYTES));
    }

    /** Decodes a row. Every byte string is valid, and runs past the last challenge are cut off. */
    public static BitSet decode(byte[] row, int challenges) {
        BitSet passed = new BitSet();
        boolean passing = true;
        int start = 0;
        long run = 0;
        for (byte group : row) {
            run = Math.min((run << BITS) + (group & MORE - 1), challenges - start);
            if ((group & MORE) == 0) {
                passed.set(start, start + (int) run, passing);
                start += (int) run;
                run = 0;
                passing = !passing;
            }
        }
        return passed;
    }

    private static void writeRun(ByteArrayOutputStream row, int length, int flag) {
        if (length >= MORE) {
            writeRun(row, length >> BITS, MORE);
        }
        row.write(length % MORE | flag);
    }
}
