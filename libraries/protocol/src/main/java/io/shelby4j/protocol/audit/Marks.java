package io.shelby4j.protocol.audit;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A row of a scoreboard: which of one provider's challenges an auditor saw passed. It is written as the lengths of
 * runs, passed and failed by turns, each in groups of seven bits from the highest, with the top bit set on all but
 * the last. What follows the last whole run has failed.
 */
public final class Marks {
    /** With the largest committee, a scoreboard of such rows still fits one transaction. */
    public static final int MAX_BYTES = 1024;

    private static final int MORE = 0x80;
    private static final int BITS = 7;

    private Marks() {}

    /** Passes that do not fit are left out, which is safe: an auditor is held only to the passes that it reports. */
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

    /** Any bytes are a row. Runs past the last challenge are cut off. */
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
