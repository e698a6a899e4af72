package io.shelby4j.localnet.vm;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Deployment;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The expected figures are worked out by hand from Aptos's gas schedule. */
class GasMeterTest {
    /** A key of this table takes 10 bytes, and a value 8. */
    private static final Table<Long, Long> TABLE = new Table<>("t", Long.class, Long.class);

    private static final Cell<Long> CELL = new Cell<>("c", Long.class, 0L);

    private final Changes ledger = new Changes(_ -> null);

    @Test
    void aTransactionPaysForItsBytesBeyondSixHundred() {
        assertThat(run(run -> run.gas().transaction(300)).workUnits()).isEqualTo(GasMeter.MIN_UNITS);
        // 27.6 + 10,000 × 0.01158 + 10,600 × 0.00089
        assertThat(run(run -> run.gas().transaction(10_600)).workUnits()).isEqualTo(153);
    }

    @Test
    void aTablesItemCostsGasAtEveryUseAndAResourceOnlyOnce() {
        TABLE.put(ledger, 1L, 1L);
        CELL.set(ledger, 1L);

        // A first load is 9.21, as execution and again as I/O. Each of the 200 operations is 3.07.
        assertThat(run(run -> LongStream.range(0, 100).forEach(_ -> TABLE.get(run, 1L)))
                        .workUnits())
                .isEqualTo(633);
        assertThat(run(run -> LongStream.range(0, 100).forEach(_ -> CELL.get(run)))
                        .workUnits())
                .isEqualTo(10);
    }

    @Test
    void aNewItemTakesADepositWhichItsRemovalRefunds() {
        GasMeter added = run(run -> TABLE.put(run, 1L, 1L));
        GasMeter changed = run(run -> TABLE.put(run, 1L, 2L));
        GasMeter removed = run(run -> TABLE.remove(run, 1L));

        assertThat(added.totalUnits(100) - added.workUnits()).isEqualTo(4072);
        assertThat(added.totalUnits(200) - added.workUnits()).isEqualTo(2036);
        assertThat(changed.totalUnits(100)).isEqualTo(changed.workUnits());
        assertThat(changed.refund()).isZero();
        assertThat(removed.refund()).isEqualTo(407_200);
    }

    @Test
    void executionIsCapped() {
        // Looking for an absent item takes 6.095 units of execution, so 1,509 fit in 9,200.
        assertThat(run(run -> LongStream.range(0, 1509).forEach(key -> TABLE.find(run, key)))
                        .exceededCap())
                .isNull();
        assertThat(run(run -> LongStream.range(0, 1510).forEach(key -> TABLE.find(run, key)))
                        .exceededCap())
                .isEqualTo("EXECUTION_LIMIT_REACHED");
    }

    private GasMeter run(Consumer<Execution> call) {
        Execution run = new Execution(
                ledger,
                new Deployment(Localnet.CHAIN_ID, Localnet.CONTRACT),
                Localnet.CONTRACT,
                Instant.EPOCH,
                Bytes.EMPTY);
        call.accept(run);
        run.gas().writes(run, ledger);
        ledger.addAll(run);
        return run.gas();
    }
}
