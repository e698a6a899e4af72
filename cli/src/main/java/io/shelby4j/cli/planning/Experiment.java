package io.shelby4j.cli.planning;

import io.shelby4j.protocol.audit.Incentives;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The populations that put the paper's claims to the test. */
public enum Experiment {
    MIXED("Every strategy at once"),
    RARE_AUDITS("Lemma: a fetcher, with half the audits that the contract demands"),
    LONE_APPROVER("Theorem 1: one unchecking auditor among the honest"),
    ALL_COLLUDE("Theorem 2: all but a hundredth collude"),
    THIRD_COLLUDES("Theorem 3: just under a third collude"),
    THIRD_TRUSTS("Theorem 3: just under a third skip checking one another"),
    THIRD_ACCUSES("Byzantine scores: just under a third accuse everyone");

    /** In the mixed population, each way of cheating has one provider in this many. */
    private static final int RARITY = 50;

    private final String title;

    Experiment(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** The same world gives the same outcomes. */
    public Map<Strategy, Outcome> run(SimulationParameters world) {
        int third = (world.providers() - 1) / 3;
        return switch (this) {
            case MIXED ->
                Simulation.run(
                        world,
                        Stream.of(Strategy.values())
                                .filter(strategy -> strategy != Strategy.HONEST)
                                .collect(Collectors.toMap(
                                        strategy -> strategy, _ -> Math.ceilDiv(world.providers(), RARITY))));
            case RARE_AUDITS ->
                Simulation.run(
                        world.withAuditRate(Incentives.leastAuditRate(world.policy(), world.chunkPrice()) / 2),
                        Map.of(Strategy.FETCHES, 1));
            case LONE_APPROVER -> Simulation.run(world, Map.of(Strategy.APPROVES, 1));
            case ALL_COLLUDE ->
                Simulation.run(
                        world, Map.of(Strategy.COLLUDES, world.providers() - Math.ceilDiv(world.providers(), 100)));
            case THIRD_COLLUDES -> Simulation.run(world, Map.of(Strategy.COLLUDES, third));
            case THIRD_TRUSTS -> Simulation.run(world, Map.of(Strategy.TRUSTS_FRIENDS, third));
            case THIRD_ACCUSES -> Simulation.run(world, Map.of(Strategy.ACCUSES, third));
        };
    }
}
