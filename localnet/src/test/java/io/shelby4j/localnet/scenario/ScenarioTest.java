package io.shelby4j.localnet.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.View;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Plays every scenario on the localnet's rules, and then on the Move contract in a real VM. */
class ScenarioTest {
    /** {@code -Dshelby.seeds=100,101} tries others. */
    private static final String SEEDS = System.getProperty("shelby.seeds", "1,2");

    @TempDir
    Path folder;

    @Test
    void moveAgreesWithTheLocalnet() throws Exception {
        List<Scenario> scenarios = new ArrayList<>(Scenario.written());
        Arrays.stream(SEEDS.split(",", -1))
                .map(seed -> RandomScenario.of(Long.parseLong(seed)))
                .forEach(scenarios::add);
        int tests = 0;
        for (Scenario scenario : scenarios) {
            MoveReplay replay = playLocally(scenario, new HashSet<>());
            replay.writeTo(folder);
            tests += replay.tests();
        }

        assertThat(move("test", folder.toString()))
                .contains("Total tests: %d; passed: %d; failed: 0".formatted(tests, tests));
    }

    @Test
    void writtenScenariosCallEveryFunctionAndMeetEveryError() throws IOException {
        Set<Object> seen = new HashSet<>();
        Scenario.written().forEach(scenario -> playLocally(scenario, seen));

        assertThat(seen).contains((Object[]) ContractError.values());
        assertThat(seen)
                .containsAll(ContractModules.ALL.stream()
                        .flatMap(module -> module.members().stream())
                        .filter(member -> Call.class.isAssignableFrom(member) || View.class.isAssignableFrom(member))
                        .toList());
    }

    @Test
    void moveUnitTestsPass() throws Exception {
        assertThat(move("test")).containsPattern("Total tests: ([1-9]\\d*); passed: \\1; failed: 0");
    }

    /** Only a build checks entry parameters and events as Aptos does. */
    @Test
    void theContractBuilds() throws Exception {
        assertThat(move("build")).contains("BUILDING Shelby4j");
    }

    private static MoveReplay playLocally(Scenario scenario, Set<Object> seen) {
        MoveReplay replay = new MoveReplay(scenario.name());
        InMemoryLedger ledger = new InMemoryLedger(replay, seen);
        scenario.play(ledger, replay::atLine);
        replay.atLine(0);
        ledger.finish();
        return replay;
    }

    private static String move(String... arguments) throws IOException, InterruptedException {
        ProcessBuilder script =
                new ProcessBuilder(MoveSource.ROOT.resolve("scripts/move").toString()).redirectErrorStream(true);
        script.command().addAll(List.of(arguments));
        Process process = script.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        String report = output.lines()
                .filter(line -> !line.contains("PASS"))
                .map(line -> line.substring(0, Math.min(line.length(), 160)))
                .limit(200)
                .collect(Collectors.joining("\n"));
        assertThat(process.waitFor())
                .as("scripts/move, with the seeds %s:%n%s", SEEDS, report)
                .isZero();
        return output;
    }
}
