package io.shelby4j.cli.planning;

import io.shelby4j.protocol.audit.Incentives;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The mixes of strategies with which the simulation tests the paper's claims. */
public enum Experiment {
    MIXED("Every strategy at once"),
    RARE_AUDITS("Lemma: a fetcher, with half the audits that the contract demands"),
    LONE_APPROVER("Theorem 1: one unchecking auditor among the honest"),
    ALL_COLLUDE("Theorem 2: all but a hundredth collude"),
    THIRD_COLLUDES("Theorem 3: just under a third collude"),
    THIRD_TRUSTS("Theorem 3: just under a third skip checking one another"),
    THIRD_ACCUSES("Byzantine scores: just under a third accuse everyone");

    /** In the mixed population, one provider in this many follows each cheating strategy. */
    private static final int RARITY = 50;

    private final String title;

    Experiment(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** Runs the experiment. The same parameters give the same outcomes. */
    public Map<Strategy, Outcome> run(SimulationParameters parameters) {
        int third = (parameters.providers() - 1) / 3;
        return switch (this) {
            case MIXED ->
                Simulation.run(
                        parameters,
                        Stream.of(Strategy.values())
                                .filter(strategy -> strategy != Strategy.HONEST)
                                .collect(Collectors.toMap(
                                        strategy -> strategy, _ -> Math.ceilDiv(parameters.providers(), RARITY))));
            case RARE_AUDITS ->
                Simulation.run(
                        parameters.withAuditRate(
                                Incentives.leastAuditRate(parameters.policy(), parameters.chunkPrice()) / 2),
                        Map.of(Strategy.FETCHES, 1));
            case LONE_APPROVER -> Simulation.run(parameters, Map.of(Strategy.APPROVES, 1));
            case ALL_COLLUDE ->
                Simulation.run(
                        parameters,
                        Map.of(Strategy.COLLUDES, parameters.providers() - Math.ceilDiv(parameters.providers(), 100)));
            case THIRD_COLLUDES -> Simulation.run(parameters, Map.of(Strategy.COLLUDES, third));
            case THIRD_TRUSTS -> Simulation.run(parameters, Map.of(Strategy.TRUSTS_FRIENDS, third));
            case THIRD_ACCUSES -> Simulation.run(parameters, Map.of(Strategy.ACCUSES, third));
        };
    }
}
