package io.shelby4j.localnet.scenario;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A scenario's lines. {@code docs/changing-the-contract.md} describes the language. */
record Scenario(String name, List<String> lines) {
    static List<Scenario> written() throws IOException {
        List<Scenario> all = new ArrayList<>();
        try (Stream<Path> files = Files.list(MoveSource.ROOT.resolve("contracts/scenarios"))) {
            for (Path file : files.sorted().toList()) {
                all.add(new Scenario(file.getFileName().toString().replace(".txt", ""), Files.readAllLines(file)));
            }
        }
        return all;
    }

    /** Whether it can be played on a chain whose clock, admin and history are not the test's. */
    boolean portable() {
        return lines.contains("portable");
    }

    void play(ScenarioLedger ledger, IntConsumer atLine) {
        Player player = new Player(ledger);
        for (int i = 0; i < lines.size(); i++) {
            atLine.accept(i + 1);
            try {
                player.play(lines.get(i).strip());
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(name + ", line " + (i + 1) + ": " + lines.get(i) + "\n" + e.getMessage(), e);
            }
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
