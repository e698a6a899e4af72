package io.shelby4j.e2e.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.TestNetwork;
import org.junit.jupiter.api.Test;

/**
 * Compares the gateway with a model of S3. {@code -Dmodel.seed=N} sets the first seed, and {@code -Dmodel.runs=N} sets
 * the number of runs.
 */
class ModelTest {
    private static final long FIRST_SEED = Long.getLong("model.seed", 1);
    private static final int RUNS = Integer.getInteger("model.runs", 1);
    private static final int STEPS = 600;

    @Test
    void randomOperationsAmidUpkeepAgreeWithAModelAndCanBeRecovered() {
        TestNetwork network = TestNetwork.shared();
        try (RecoveryDrill drill = new RecoveryDrill(network)) {
            for (long seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
                run(network, drill, seed);
            }
        }
    }

    private static void run(TestNetwork network, RecoveryDrill drill, long seed) {
        ModelRun run = new ModelRun(network, seed);
        int step = 0;
        try {
            for (; step < STEPS; step++) {
                run.step(step > STEPS / 4);
            }
            network.collectGarbage();
            run.checkEverything();
            drill.catchUp();
            assertThat(drill.recovered()).isEqualTo(drill.actual());
            run.deleteEverything();
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError("step " + step + " failed; replay it with -Dmodel.seed=" + seed, e);
        }
    }
}
