package io.shelby4j.e2e.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * One fault of a schedule.
 *
 * @param after the time since the previous fault began
 * @param seed the seed of the random choices that are made while the fault is injected
 */
record Fault(Kind kind, String machine, Duration after, Duration length, long seed) {
    enum Kind {
        /** The process dies, but its machine's page cache survives. */
        KILL,
        /** A machine loses power at a chosen step of a disk's work, and its disks lose or tear what was not synced. */
        POWER_CUT,
        /**
         * Every storage machine loses power at once, and all unsynced data is lost. Erasure coding cannot mask this.
         */
        BLACKOUT,
        /** Nothing reaches the machine or leaves it, and its disks hang. */
        PAUSE,
        /** Traffic between the machine and some of its peers is held back until the fault ends. */
        SILENT_PARTITION,
        /** Connections between the machine and some of its peers are reset, and new ones are refused. */
        LOUD_PARTITION,
        FULL_DISK,
        FAILING_DISK,
        HUNG_DISK,
        BIT_ROT,
        LOST_DISK,
        /** Every lease expires, as if the gateways had paused, and one of them takes the open blobs over while they are still in use. */
        TAKE_OVER
    }

    /**
     * Returns faults of every kind in a random order, with more of those that are quick to recover from. The blackout
     * is last.
     */
    private static List<Fault> cycle(RandomGenerator random) {
        List<Fault> cycle = new ArrayList<>();
        add(cycle, random, 1, Kind.KILL, Site.GATEWAYS);
        add(cycle, random, 1, Kind.KILL, Site.STORAGE);
        add(cycle, random, 1, Kind.KILL, List.of(Site.POSTGRES));
        add(cycle, random, 3, Kind.KILL, Site.OTHERS);
        add(cycle, random, 3, Kind.POWER_CUT, Site.STORAGE);
        add(cycle, random, 7, Kind.PAUSE, Site.MACHINES);
        add(cycle, random, 6, Kind.SILENT_PARTITION, Site.MACHINES);
        add(cycle, random, 7, Kind.LOUD_PARTITION, Site.MACHINES);
        add(cycle, random, 5, Kind.FULL_DISK, Site.STORAGE);
        add(cycle, random, 3, Kind.FAILING_DISK, Site.STORAGE);
        add(cycle, random, 2, Kind.HUNG_DISK, Site.STORAGE);
        add(cycle, random, 7, Kind.BIT_ROT, Site.STORAGE);
        add(cycle, random, 2, Kind.TAKE_OVER, Site.GATEWAYS);
        add(cycle, random, 1, Kind.LOST_DISK, Site.STORAGE);
        Collections.shuffle(cycle, random);
        add(cycle, random, 1, Kind.BLACKOUT, Site.STORAGE);
        return cycle;
    }

    /**
     * Most faults are brief. One in twenty may outlast the gateways' grace period and the time that a write waits for a
     * slow provider.
     */
    private static void add(List<Fault> cycle, RandomGenerator random, int count, Kind kind, List<String> machines) {
        for (int i = 0; i < count; i++) {
            cycle.add(new Fault(
                    kind,
                    machines.get(random.nextInt(machines.size())),
                    Duration.ofMillis(random.nextInt(700)),
                    Duration.ofMillis(random.nextInt(random.nextInt(20) == 0 ? 8000 : 1000)),
                    random.nextLong()));
        }
    }

    /** A longer schedule begins with the same faults as a shorter one with the same seed. */
    static List<Fault> schedule(long seed, int count) {
        RandomGenerator random = new SplittableRandom(seed);
        List<Fault> faults = new ArrayList<>();
        while (faults.size() < count) {
            faults.addAll(cycle(random));
        }
        return faults.subList(0, count);
    }
}
