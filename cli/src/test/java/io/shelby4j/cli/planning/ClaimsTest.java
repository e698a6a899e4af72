package io.shelby4j.cli.planning;

import static io.shelby4j.cli.planning.Strategy.ACCUSES;
import static io.shelby4j.cli.planning.Strategy.APPROVES;
import static io.shelby4j.cli.planning.Strategy.COLLUDES;
import static io.shelby4j.cli.planning.Strategy.DODGES_SLASHING;
import static io.shelby4j.cli.planning.Strategy.FETCHES;
import static io.shelby4j.cli.planning.Strategy.HONEST;
import static io.shelby4j.cli.planning.Strategy.STORES_NOTHING;
import static io.shelby4j.cli.planning.Strategy.STORES_PART;
import static io.shelby4j.cli.planning.Strategy.TRUSTS_FRIENDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The paper's lemma and theorems, among 1,000 providers under the contract's default terms. */
class ClaimsTest {
    private static final SimulationParameters PARAMETERS = new SimulationParameters(
            1000, 30, 1024, AuditPolicy.DEFAULT, new Amount(22_000_000), new Amount(10_000), Amount.ofDollars(100), 1);
    private static final Map<Strategy, Outcome> MIXED = Experiment.MIXED.run(PARAMETERS);
    private static final Map<Strategy, Outcome> NEARLY_ALL_HONEST = Experiment.LONE_APPROVER.run(PARAMETERS);
    private static final long HONEST_PROFIT = NEARLY_ALL_HONEST.get(HONEST).profit();

    @Test
    void anHonestNetworkIsPaidAllOfTheFees() {
        assertThat(NEARLY_ALL_HONEST.get(HONEST).rewards())
                .isCloseTo(30 * 1024 * 22_000_000L * 10 / 16 / 720, withinPercentage(0.001));
    }

    @Test
    void lemmaFetchingLosesToStoringExactlyWhenAuditsAreFrequentEnough() {
        Map<Strategy, Outcome> rare = Experiment.RARE_AUDITS.run(PARAMETERS);

        assertThat(MIXED.get(FETCHES).score()).isOne();
        assertThat(MIXED.get(FETCHES).profit()).isLessThan(MIXED.get(HONEST).profit());
        assertThat(rare.get(FETCHES).profit()).isGreaterThan(rare.get(HONEST).profit());
    }

    @Test
    void theoremOneNoCheatEarnsWhatTheHonestDoAndTheHonestAreNeverSlashed() {
        Outcome honest = MIXED.get(HONEST);

        assertThat(honest.slashed()).isZero();
        assertThat(List.of(STORES_NOTHING, STORES_PART, DODGES_SLASHING, FETCHES, APPROVES, ACCUSES, COLLUDES))
                .allSatisfy(cheat -> assertThat(MIXED.get(cheat).profit()).isLessThan(honest.profit()));
    }

    @Test
    void theoremOneMissesByTheCostOfCheckingWhenNobodyElseCheats() {
        assertThat(NEARLY_ALL_HONEST.get(APPROVES).profit() - HONEST_PROFIT).isBetween(1L, HONEST_PROFIT / 500);
    }

    @Test
    void theoremTwoLeavingAUniversalCollusionPays() {
        Map<Strategy, Outcome> outcomes = Experiment.ALL_COLLUDE.run(PARAMETERS);

        assertThat(outcomes.get(COLLUDES).profit()).isNegative();
        assertThat(outcomes.get(HONEST).profit()).isPositive();
    }

    @Test
    void theoremThreeAThirdGainsNoMoreThanItsCostOfChecking() {
        assertThat(Experiment.THIRD_COLLUDES.run(PARAMETERS).get(COLLUDES).ejected())
                .isEqualTo(333);
        assertThat(Experiment.THIRD_TRUSTS.run(PARAMETERS).get(TRUSTS_FRIENDS).profit() - HONEST_PROFIT)
                .isBetween(1L, HONEST_PROFIT / 1000);
    }

    @Test
    void aThirdCanLowerHonestScoresOnlyWhereCommitteesAreSamplesAndNeverTakesStake() {
        SimulationParameters small = new SimulationParameters(
                32,
                30,
                1024,
                PARAMETERS.policy(),
                PARAMETERS.storagePrice(),
                PARAMETERS.chunkPrice(),
                PARAMETERS.stake(),
                1);
        Outcome sampled = Experiment.THIRD_ACCUSES.run(PARAMETERS).get(HONEST);

        assertThat(Experiment.THIRD_ACCUSES.run(small).get(HONEST).score()).isOne();
        assertThat(sampled.score()).isBetween(0.85, 0.95);
        assertThat(sampled.slashed()).isZero();
    }
}
