package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.Bytes;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Adds up what one transaction would cost by Aptos's gas schedule, as of its release 1.50. It counts the transaction's
 * bytes, table operations, reads, writes and storage deposits. The localnet runs no Move, so it cannot count
 * instructions or signature checks, and a real node will charge more.
 */
public final class GasMeter {
    /** No transaction costs less than this many gas units. */
    public static final long MIN_UNITS = 28;

    /** The costs below are in millionths of a gas unit. */
    private static final long UNIT = 1_000_000;

    private static final long TRANSACTION = 27_600_000;
    private static final int FREE_TRANSACTION_BYTES = 600;
    private static final long TRANSACTION_BYTE = 11_580;
    private static final long TABLE_OPERATION = 3_067_960;
    private static final long TABLE_KEY_BYTE = 360;
    private static final long LOAD = 3_023_850;
    private static final int PAGE_BYTES = 4096;
    private static final long LOADED_PAGE = 1510L * PAGE_BYTES;
    private static final long WRITE = 895_680;
    private static final long WRITTEN_BYTE = 890;

    /** These caps apply whatever gas limit the transaction sets. */
    private static final long MAX_EXECUTION = 9200 * UNIT;

    private static final long MAX_IO = 10_000 * UNIT;

    /** Deposits are in octas, and do not depend on the price of gas. */
    private static final long SLOT_DEPOSIT = 400_000;

    private static final long BYTE_DEPOSIT = 400;
    private static final long MAX_DEPOSIT = 2_000_000_000;

    private final Set<Bytes> loaded = new HashSet<>();
    private long execution;
    private long io;
    private long deposit;
    private long refund;

    public void transaction(int bytes) {
        execution += TRANSACTION + TRANSACTION_BYTE * Math.max(0, bytes - FREE_TRANSACTION_BYTES);
        io += WRITTEN_BYTE * bytes;
    }

    /** A resource is paid for only when it is first loaded. */
    void resource(byte[] key, State state) {
        io += firstLoad(key, state);
    }

    /** A table's item is paid for at every use, and its first load counts as both execution and I/O. */
    void tableItem(byte[] key, int operations, State state) {
        long load = firstLoad(key, state);
        execution += load + operations * (TABLE_OPERATION + TABLE_KEY_BYTE * key.length);
        io += load;
    }

    private long firstLoad(byte[] key, State state) {
        if (!loaded.add(Bytes.of(key))) {
            return 0;
        }
        byte[] value = state.get(key);
        return LOAD + (value == null ? 0 : LOADED_PAGE * Math.ceilDiv(value.length, PAGE_BYTES));
    }

    /** Counts what a call that succeeded has changed, compared with the state before it. */
    public void writes(Changes changes, State before) {
        changes.writes().forEach((key, value) -> write(key.length(), before.get(key.toArray()), value));
    }

    private void write(int keyBytes, byte @Nullable [] before, byte @Nullable [] after) {
        if (after != null) {
            io += WRITE + WRITTEN_BYTE * (keyBytes + after.length);
            deposit += before == null
                    ? depositFor(keyBytes, after)
                    : BYTE_DEPOSIT * Math.max(0, after.length - before.length);
        } else if (before != null) {
            io += WRITE + WRITTEN_BYTE * keyBytes;
            refund += depositFor(keyBytes, before);
        }
    }

    private static long depositFor(int keyBytes, byte[] value) {
        return SLOT_DEPOSIT + BYTE_DEPOSIT * (keyBytes + value.length);
    }

    /** Returns Aptos's status for a transaction that has exceeded a cap, or null if this one has not. */
    public @Nullable String exceededCap() {
        if (execution > MAX_EXECUTION) {
            return "EXECUTION_LIMIT_REACHED";
        }
        if (io > MAX_IO) {
            return "IO_LIMIT_REACHED";
        }
        return deposit > MAX_DEPOSIT ? "STORAGE_LIMIT_REACHED" : null;
    }

    /** The gas units of execution and I/O, which a failed transaction pays too. */
    public long workUnits() {
        return Math.ceilDiv(execution + io, UNIT);
    }

    /** All the gas units that a successful transaction uses, with its deposits converted at this price. */
    public long totalUnits(long gasPrice) {
        return workUnits() + Math.ceilDiv(deposit, gasPrice);
    }

    /** The octas that the sender gets back for the storage that the transaction freed. */
    public long refund() {
        return refund;
    }
}
