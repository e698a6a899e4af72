package io.shelby4j.cli.planning;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Committees;
import io.shelby4j.protocol.audit.Marks;
import io.shelby4j.protocol.audit.Rewards;
import io.shelby4j.protocol.audit.Scores;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Simulates epochs of audits among providers with fixed strategies. Committees, scoreboards, scores, rewards and
 * on-chain checks use the same functions as the services and the localnet. Only the data is simulated: whether a
 * provider has a challenged chunk is decided at random, since challenges are uniform over its chunks.
 */
final class Simulation {
    private final SimulationParameters parameters;
    private final AuditPolicy policy;
    private final int challenges;
    private final SplittableRandom random;
    private final List<Player> players = new ArrayList<>();

    /** The duties that will not be answered, in the order in which they fall due. */
    private final Queue<MissedDuty> missedDuties = new ArrayDeque<>();

    private record MissedDuty(long dueEpoch, Player player, Amount penalty) {}

    private static final class Player {
        final Strategy strategy;
        Amount stake;
        long rewards;
        double costs;
        long seatedEpochs;
        long scoreSum;

        Player(Strategy strategy, Amount stake) {
            this.strategy = strategy;
            this.stake = stake;
        }
    }

    /** @param deviants how many follow each strategy; the rest are honest */
    static Map<Strategy, Outcome> run(SimulationParameters parameters, Map<Strategy, Integer> deviants) {
        Simulation simulation = new Simulation(parameters, deviants);
        for (int epoch = 0; epoch < parameters.epochs(); epoch++) {
            simulation.play(epoch);
        }
        simulation.slash(Long.MAX_VALUE);
        return simulation.outcomes();
    }

    private Simulation(SimulationParameters parameters, Map<Strategy, Integer> deviants) {
        this.parameters = parameters;
        this.policy = parameters.policy();
        this.challenges = parameters.challenges();
        this.random = new SplittableRandom(parameters.seed());
        new TreeMap<>(deviants)
                .forEach((strategy, count) ->
                        IntStream.range(0, count).forEach(_ -> players.add(new Player(strategy, parameters.stake()))));
        while (players.size() < parameters.providers()) {
            players.add(new Player(Strategy.HONEST, parameters.stake()));
        }
        Collections.shuffle(players, random);
    }

    private void play(int epoch) {
        slash(epoch);
        List<Player> seats =
                players.stream().filter(player -> !isEjected(player)).toList();
        if (seats.size() < 2) {
            return;
        }
        Committees committees = Committees.draw(random.nextLong(), seats.size(), (int) policy.committeeSize());
        Amount due = Rewards.due(parameters.fees().times(seats.size()), 1, seats.size());
        long lastSeed = random.nextLong();
        for (int seat = 0; seat < seats.size(); seat++) {
            Player auditee = seats.get(seat);
            List<Player> auditors =
                    committees.auditorsOf(seat).stream().map(seats::get).toList();
            BitSet answered = answer(auditee);
            List<BitSet> rows = report(auditee, auditors, answered);
            long score = pay(auditee, auditors, rows, due);
            challengeOnChain(auditee, score, epoch);
            for (int check = 0; check < policy.auditorChecks(); check++) {
                Scores.Entry entry = Scores.spotCheck(lastSeed, seat, check, auditors.size(), challenges);
                // Assume the best case for a lazy auditor: it can always obtain any answer that the auditee gave.
                if (rows.get(entry.auditor()).get(entry.challenge()) && !answered.get(entry.challenge())) {
                    missedDuties.add(new MissedDuty(
                            epoch + policy.responseEpochs(),
                            auditors.get(entry.auditor()),
                            policy.falseReportPenalty()));
                }
            }
        }
    }

    private BitSet answer(Player auditee) {
        auditee.costs += auditee.strategy.kept() * parameters.storageCostNanos();
        BitSet answered = allPassed();
        if (auditee.strategy.kept() < 1) {
            for (int challenge = 0; challenge < challenges; challenge++) {
                answered.set(challenge, produce(auditee, auditee.strategy.fetching() == Strategy.Fetching.ALWAYS));
            }
        }
        return answered;
    }

    /** Whether the provider can produce one random sample. */
    private boolean produce(Player player, boolean mayFetch) {
        boolean kept = random.nextDouble() < player.strategy.kept();
        player.costs += !kept && mayFetch ? parameters.fetchCostNanos() : 0;
        return kept || mayFetch;
    }

    /** Returns each auditor's row, as the contract reads it. */
    private List<BitSet> report(Player auditee, List<Player> auditors, BitSet answered) {
        BitSet truth = Marks.decode(Marks.encode(answered), challenges);
        return auditors.stream()
                .map(auditor -> switch (auditor.strategy.reportOn(auditee.strategy)) {
                    case PASS_ALL, PASS_FRIENDS -> allPassed();
                    case FAIL_ALL -> new BitSet();
                    case TRUTH -> {
                        auditor.costs += answered.cardinality() * SimulationParameters.CHECK_COST_NANOS;
                        yield truth;
                    }
                })
                .toList();
    }

    /** Returns the score. */
    private long pay(Player auditee, List<Player> auditors, List<BitSet> rows, Amount due) {
        List<Long> passed = rows.stream().map(row -> (long) row.cardinality()).toList();
        long score = Scores.trimmed(passed, challenges);
        Rewards rewards = Rewards.of(due, policy.auditorSharePercent(), score, passed, challenges);
        auditee.rewards += rewards.storage().nanos();
        auditee.scoreSum += score;
        auditee.seatedEpochs++;
        for (int i = 0; i < auditors.size(); i++) {
            auditors.get(i).rewards += rewards.auditors().get(i).nanos();
        }
        return score;
    }

    private void challengeOnChain(Player auditee, long score, int epoch) {
        for (int left = Scores.onChainChallenges(score, policy.maxChallenges()); left > 0; left--) {
            if (!produce(auditee, auditee.strategy.fetching() != Strategy.Fetching.NEVER)) {
                missedDuties.add(new MissedDuty(epoch + policy.responseEpochs(), auditee, policy.failurePenalty()));
            }
        }
    }

    private void slash(long epoch) {
        while (!missedDuties.isEmpty() && missedDuties.element().dueEpoch() < epoch) {
            MissedDuty missed = missedDuties.remove();
            missed.player().stake = missed.player().stake.beyond(missed.penalty());
        }
    }

    private boolean isEjected(Player player) {
        return policy.leastStake().isAbove(player.stake);
    }

    private BitSet allPassed() {
        BitSet all = new BitSet(challenges);
        all.set(0, challenges);
        return all;
    }

    private Map<Strategy, Outcome> outcomes() {
        Map<Strategy, Outcome> outcomes = new EnumMap<>(Strategy.class);
        players.stream()
                .collect(Collectors.groupingBy(player -> player.strategy))
                .forEach((strategy, alike) -> outcomes.put(
                        strategy,
                        new Outcome(
                                strategy,
                                alike.size(),
                                mean(alike, player -> player.scoreSum)
                                        / mean(alike, player -> player.seatedEpochs)
                                        / Scores.PERFECT,
                                Math.round(mean(alike, player -> player.rewards)),
                                Math.round(mean(alike, player -> player.costs)),
                                Math.round(mean(
                                        alike,
                                        player -> parameters
                                                .stake()
                                                .minus(player.stake)
                                                .nanos())),
                                (int) alike.stream().filter(this::isEjected).count())));
        return outcomes;
    }

    private static double mean(List<Player> players, ToDoubleFunction<Player> figure) {
        return players.stream().mapToDouble(figure).average().orElseThrow();
    }
}
