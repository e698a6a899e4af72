package io.shelby4j.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class PlanningCommandsTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void planGivesThePapersFigures() {
        JsonNode plan = json("plan");

        assertThat(plan.get("loss_probability").doubleValue()).isCloseTo(3.01e-12, within(0.005e-12));
        assertThat(plan.get("unavailability").doubleValue()).isCloseTo(1.35e-4, within(0.005e-4));
        assertThat(plan.get("min_audit_probability").doubleValue()).isCloseTo(0.0077, within(0.00005));
        assertThat(plan.get("detection_probability").doubleValue()).isCloseTo(0.63, within(0.005));
        assertThat(plan.get("storage_overhead").doubleValue()).isEqualTo(1.6);
    }

    @Test
    void planFollowsItsInputs() {
        JsonNode plan = json(
                "plan --detection-time 60h --data-centres 2 --centres-needed 1 --uptime 0.9 --outage 0m --read-price 0.04 --faked 0.5 --challenges 4");

        assertThat(plan.get("loss_probability").doubleValue()).isCloseTo(64 * 3.01e-12, withinPercentage(1));
        assertThat(plan.get("unavailability").doubleValue()).isCloseTo(0.01, withinPercentage(0.001));
        assertThat(plan.get("unavailability_as_placed").doubleValue()).isCloseTo(0.19, withinPercentage(0.001));
        assertThat(plan.get("min_audit_probability").doubleValue())
                .isCloseTo(0.023 / 30 / 0.2, withinPercentage(0.001));
        assertThat(plan.get("detection_probability").doubleValue()).isEqualTo(0.875);
    }

    @Test
    void withFiveCentresTheFullestAndAnyOtherAreEnoughToStopReads() {
        JsonNode plan = json("plan");

        double thosePairs = 4 * Math.pow(0.02, 2) * Math.pow(0.98, 3);
        assertThat(plan.get("unavailability_as_placed").doubleValue())
                .isCloseTo(plan.get("unavailability").doubleValue() + thosePairs, withinPercentage(0.001));
    }

    @Test
    void theLeastPriceIsTheLeastThatPays() {
        BigDecimal least =
                BigDecimal.valueOf(json("plan").get("min_storage_price").longValue(), 9);

        assertThat(json("plan --storage-price " + least).get("storing_pays").booleanValue())
                .isTrue();
        assertThat(json("plan --storage-price " + least.subtract(least.ulp()))
                        .get("storing_pays")
                        .booleanValue())
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "plan --uptime 98",
                "plan --faked NaN",
                "plan --centres-needed 6",
                "plan --read-price 0",
                "plan --outage soon",
                "simulate --providers 3",
                "simulate --stake 1"
            })
    void aFigureThatMakesNoSenseIsNamed(String command) {
        assertThat(run(command)).isOne();
        assertThat(err.toString())
                .startsWith("shelby4j: " + command.split(" ", -1)[1])
                .hasLineCount(1);
        assertThat(out.toString()).isEmpty();
    }

    @Test
    void simulatePrintsATableAndAChartAndRepeatsFromItsSeed() {
        String small = "simulate --providers 50 --epochs 30";
        assertThat(run(small)).isZero();

        assertThat(out.toString())
                .containsPattern("honest +42 +1\\.000")
                .containsPattern("honest +\\|#+")
                .containsPattern("stores nothing +<#+\\|");
        assertThat(json(small)).isEqualTo(json(small)).isNotEqualTo(json(small + " --seed 2"));
    }

    private JsonNode json(String command) {
        assertThat(run(command + " --json")).as(err.toString()).isZero();
        return JsonMapper.shared().readTree(out.toString());
    }

    private int run(String command) {
        out.getBuffer().setLength(0);
        return Shelby4j.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(command.split(" "));
    }
}
