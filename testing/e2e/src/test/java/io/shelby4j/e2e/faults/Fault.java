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
 * @param after the pause since the one before began
 * @param seed for all the choices that are made while it strikes
 */
record Fault(Kind kind, String machine, Duration after, Duration length, long seed) {
    enum Kind {
        /** The process dies, and its page cache lives on. */
        KILL,
        /** A machine dies at a chosen step of one of its disks, and they lose or tear what was not synced. */
        POWER_CUT,
        /** Every storage machine at once, and nothing that was not synced is kept. Parity cannot hide this one. */
        BLACKOUT,
        /** Nothing reaches the machine or leaves it, and its disks hang. */
        PAUSE,
        /** Bytes between the machine and some of its peers wait. */
        SILENT_PARTITION,
        /** Those connections are reset, and new ones refused. */
        LOUD_PARTITION,
        FULL_DISK,
        FAILING_DISK,
        HUNG_DISK,
        BIT_ROT,
        LOST_DISK
    }

    /** Every kind, the cheap ones more often, in a random order but for the blackout at the end. */
    private static List<Fault> deck(RandomGenerator random) {
        List<Fault> deck = new ArrayList<>();
        deal(deck, random, 1, Kind.KILL, Site.GATEWAYS);
        deal(deck, random, 1, Kind.KILL, Site.STORAGE);
        deal(deck, random, 1, Kind.KILL, List.of(Site.POSTGRES));
        deal(deck, random, 3, Kind.KILL, Site.OTHERS);
        deal(deck, random, 3, Kind.POWER_CUT, Site.STORAGE);
        deal(deck, random, 7, Kind.PAUSE, Site.MACHINES);
        deal(deck, random, 6, Kind.SILENT_PARTITION, Site.MACHINES);
        deal(deck, random, 7, Kind.LOUD_PARTITION, Site.MACHINES);
        deal(deck, random, 5, Kind.FULL_DISK, Site.STORAGE);
        deal(deck, random, 3, Kind.FAILING_DISK, Site.STORAGE);
        deal(deck, random, 2, Kind.HUNG_DISK, Site.STORAGE);
        deal(deck, random, 9, Kind.BIT_ROT, Site.STORAGE);
        deal(deck, random, 1, Kind.LOST_DISK, Site.STORAGE);
        Collections.shuffle(deck, random);
        deal(deck, random, 1, Kind.BLACKOUT, Site.STORAGE);
        return deck;
    }

    /** Most are brief. One in twenty outlasts the gateways' grace period and the patience of a write. */
    private static void deal(List<Fault> deck, RandomGenerator random, int count, Kind kind, List<String> machines) {
        for (int i = 0; i < count; i++) {
            deck.add(new Fault(
                    kind,
                    machines.get(random.nextInt(machines.size())),
                    Duration.ofMillis(random.nextInt(700)),
                    Duration.ofMillis(random.nextInt(random.nextInt(20) == 0 ? 8000 : 1000)),
                    random.nextLong()));
        }
    }

    /** A longer schedule of the same seed begins with the shorter. */
    static List<Fault> schedule(long seed, int count) {
        RandomGenerator random = new SplittableRandom(seed);
        List<Fault> faults = new ArrayList<>();
        while (faults.size() < count) {
            faults.addAll(deck(random));
        }
        return faults.subList(0, count);
    }
}
