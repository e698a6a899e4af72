package io.shelby4j.e2e.faults;

import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Injects the faults of one round, several at a time. A blob may be committed with only 12 slots and needs 10 to be
 * read, so at most two disks in a round lose data that they had synced.
 */
final class FaultInjector {
    private static final Logger log = LoggerFactory.getLogger(FaultInjector.class);
    private static final int MAX_CONCURRENT_FAULTS = 5;
    private static final int MAX_STEPS_BEFORE_HALT = 12;

    private final Site site;
    private final List<SimulatedDisk> damageable;
    private final Map<BytePosition, Integer> flipped = new ConcurrentHashMap<>();

    private record BytePosition(Path file, long at) {
        int read() throws IOException {
            try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "r")) {
                bytes.seek(at);
                return bytes.read();
            }
        }
    }

    FaultInjector(Site site, long seed) {
        this.site = site;
        List<SimulatedDisk> disks = new ArrayList<>(site.disks());
        Collections.shuffle(disks, new SplittableRandom(seed));
        this.damageable = disks.subList(0, Receipt.QUORUM - BlobLayout.DATA_CHUNKS);
    }

    /** Returns once all the faults have ended and every machine is serving again. */
    void injectAll(List<Fault> faults) throws InterruptedException {
        Semaphore permits = new Semaphore(MAX_CONCURRENT_FAULTS);
        List<Future<?>> running = new ArrayList<>();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (Fault fault : faults) {
                Thread.sleep(fault.after());
                permits.acquire();
                log.info(
                        "{} of {} for {} ms",
                        fault.kind(),
                        fault.machine(),
                        fault.length().toMillis());
                running.add(threads.submit(() -> {
                    try {
                        inject(fault, new SplittableRandom(fault.seed()));
                        return fault;
                    } finally {
                        permits.release();
                    }
                }));
            }
        }
        running.forEach(Site::join);
    }

    /** Returns the files that still have a flipped bit. */
    List<Path> unrepairedFiles() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Map.Entry<BytePosition, Integer> flip : flipped.entrySet()) {
            if (Files.exists(flip.getKey().file) && flip.getKey().read() != flip.getValue()) {
                files.add(flip.getKey().file);
            }
        }
        return files;
    }

    private void inject(Fault fault, RandomGenerator random) throws IOException, InterruptedException {
        List<SimulatedDisk> disks = site.disksOf(fault.machine());
        switch (fault.kind()) {
            case KILL, POWER_CUT -> restart(fault, random);
            case BLACKOUT -> blackOut(Site.STORAGE, random);
            case PAUSE -> {
                disks.forEach(disk -> disk.begin(SimulatedDisk.Trouble.HUNG));
                partition(fault, peers(fault, () -> true), true);
                disks.forEach(disk -> disk.end(SimulatedDisk.Trouble.HUNG));
            }
            case SILENT_PARTITION -> partition(fault, peers(fault, random::nextBoolean), true);
            case LOUD_PARTITION -> partition(fault, peers(fault, random::nextBoolean), false);
            case FULL_DISK -> trouble(fault, pick(disks, random), SimulatedDisk.Trouble.FULL);
            case FAILING_DISK -> trouble(fault, pick(disks, random), SimulatedDisk.Trouble.FAILING);
            case HUNG_DISK -> trouble(fault, pick(disks, random), SimulatedDisk.Trouble.HUNG);
            case TAKE_OVER -> takeOver(fault.machine());
            case BIT_ROT -> flipBits(pick(damageable, random), random);
            case LOST_DISK -> pick(damageable, random).replace();
        }
    }

    private void takeOver(String gateway) {
        Site.eventually("the open blobs are taken over").untilAsserted(() -> {
            site.expireLeases();
            site.host(gateway).workers().runOnce("rewrite");
        });
    }

    private void restart(Fault fault, RandomGenerator random) throws IOException, InterruptedException {
        Machine machine = site.machine(fault.machine());
        List<SimulatedDisk> disks = site.disksOf(fault.machine());
        synchronized (machine) {
            if (!disks.isEmpty()) {
                haltInMidWrite(machine, pick(disks, random), random);
            }
            if (fault.kind() == Fault.Kind.POWER_CUT) {
                Thread.sleep(fault.length()); // A machine without power does not reset its connections.
                machine.kill();
                double chance = random.nextInt(4) / 4.0;
                for (SimulatedDisk disk : disks) {
                    disk.cutPower(random, chance);
                }
            } else {
                machine.kill();
                Thread.sleep(fault.length());
            }
            site.start(List.of(fault.machine()));
        }
    }

    private static void haltInMidWrite(Machine machine, SimulatedDisk disk, RandomGenerator random)
            throws InterruptedException {
        CountDownLatch halted = new CountDownLatch(1);
        disk.trap(random.nextInt(MAX_STEPS_BEFORE_HALT), () -> {
            machine.halt();
            halted.countDown();
        });
        if (!halted.await(1, TimeUnit.SECONDS)) {
            disk.trap(-1, () -> {});
            machine.halt();
        }
    }

    /** Locks the remaining machines one by one, and cuts the power once it holds all their monitors. */
    private void blackOut(List<String> left, RandomGenerator random) throws IOException {
        if (!left.isEmpty()) {
            synchronized (site.machine(left.getFirst())) {
                blackOut(left.subList(1, left.size()), random);
            }
            return;
        }
        Site.STORAGE.forEach(name -> site.machine(name).halt());
        Site.STORAGE.forEach(name -> site.machine(name).kill());
        for (SimulatedDisk disk : site.disks()) {
            disk.cutPower(random, 0);
        }
        site.start(Site.STORAGE);
    }

    private static Set<String> peers(Fault fault, BooleanSupplier chosen) {
        return Stream.concat(Site.MACHINES.stream(), Stream.of(Site.CLIENTS))
                .filter(peer -> !peer.equals(fault.machine()) && chosen.getAsBoolean())
                .collect(Collectors.toSet());
    }

    private void partition(Fault fault, Set<String> peers, boolean silent) throws InterruptedException {
        Wiring.Cut cut = new Wiring.Cut(fault.machine(), peers, silent);
        site.wiring().begin(cut);
        Thread.sleep(fault.length());
        site.wiring().end(cut);
    }

    private static void trouble(Fault fault, SimulatedDisk disk, SimulatedDisk.Trouble trouble)
            throws InterruptedException {
        disk.begin(trouble);
        Thread.sleep(fault.length());
        disk.end(trouble);
    }

    /**
     * Flips a bit in each of a few files, because most files are deleted before they are read. It avoids the padding in
     * the first half of a small file, where a flipped bit would never be noticed.
     */
    private void flipBits(SimulatedDisk disk, RandomGenerator random) throws IOException {
        disk.whileLocked(() -> {
            List<Path> slots = new ArrayList<>(disk.slotFiles());
            Collections.shuffle(slots, random);
            for (Path file : slots.subList(0, Math.min(3, slots.size()))) {
                long size = Files.size(file);
                BytePosition position = new BytePosition(
                        file, random.nextInt(4) == 0 ? random.nextInt(96) : random.nextLong(size / 2, size));
                if (flipped.putIfAbsent(position, position.read()) == null) {
                    Disks.flipBit(file, position.at);
                }
            }
            return slots;
        });
    }

    private static <T> T pick(List<T> choices, RandomGenerator random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
