package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnSlot;
import io.shelby4j.audit.repair.SlotRebuild.RebuildException;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.coding.Clay;
import io.shelby4j.host.Parallel;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Repairs the slots in the backlog. Blobs that an audit has asked for come first, and then those that have lost the
 * most slots.
 */
final class Repairer {
    private static final Logger log = LoggerFactory.getLogger(Repairer.class);

    private static final int MAX_CONCURRENT_BLOBS = 4;

    /**
     * Priorities change over time, so a round ends after this long, even in the middle of a slot. The next round
     * resumes that slot.
     */
    private static final Duration MAX_ROUND_TIME = Duration.ofSeconds(30);

    /**
     * When one chunk cannot be rebuilt, the slot's other chunks are still tried, until this many failures suggest that
     * too few helpers are reachable.
     */
    private static final int MAX_FAILED_CHUNKS = 3;

    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    private final ThrottledLog progressLog = new ThrottledLog(log, Level.INFO);
    private final ThrottledLog failureLog = new ThrottledLog(log, Level.WARN);
    private final RepairBacklog backlog;
    private final ChunkBuyer chunkBuyer;
    private final BlockingCatalog catalog;
    private final Clay clay;
    private final RetryBackoff<RepairJob.Key> retryBackoff;

    Repairer(
            RepairBacklog backlog,
            ChunkBuyer chunkBuyer,
            BlockingCatalog catalog,
            Clay clay,
            RetryBackoff<RepairJob.Key> retryBackoff) {
        this.backlog = backlog;
        this.chunkBuyer = chunkBuyer;
        this.catalog = catalog;
        this.clay = clay;
        this.retryBackoff = retryBackoff;
    }

    void repair() {
        List<RepairJob> jobs = backlog.jobs();
        // Jobs that keep failing go last, because they could otherwise use up every round.
        Map<Boolean, List<RepairJob>> byKeepsFailing = jobs.stream()
                .filter(job -> retryBackoff.isDue(job.key()))
                .collect(Collectors.partitioningBy(job -> !job.urgent() && retryBackoff.keepsFailing(job.key())));
        Round round = new Round();
        try {
            attest(round.run(Stream.of(false, true)
                    .flatMap(keepsFailing -> byPriority(requireNonNull(byKeepsFailing.get(keepsFailing))).stream())
                    .toList()));
        } finally {
            chunkBuyer.settle();
        }
        round.report();
    }

    /**
     * Groups the jobs by blob, most urgent blob first. A blob's slots are repaired one after another, because each
     * repaired slot can make the next one cheaper.
     */
    static List<List<RepairJob>> byPriority(List<RepairJob> jobs) {
        Comparator<List<RepairJob>> priority = Comparator.<List<RepairJob>, Boolean>comparing(
                        slots -> slots.stream().anyMatch(RepairJob::urgent))
                .thenComparingInt(slots -> slots.getFirst().lacking().size());
        return jobs.stream()
                .collect(Collectors.groupingBy(job -> job.blob().id().value(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(priority.reversed())
                .toList();
    }

    /**
     * Signs on the chain for the repaired slots that were missing from their blob's commit. The provider is then paid
     * and audited for them.
     */
    private void attest(List<RepairJob> done) {
        done.stream().filter(job -> !job.needsAttesting()).forEach(job -> retryBackoff.reset(job.key()));
        done.stream()
                .filter(RepairJob::needsAttesting)
                .collect(Collectors.groupingBy(RepairJob::provider))
                .forEach(this::attest);
    }

    private void attest(OwnProvider provider, List<RepairJob> jobs) {
        try {
            jobs.stream()
                    .map(job -> job.blob().id().value())
                    .gather(Gatherers.windowFixed(BlobMetadata.SAFE_BATCH))
                    .forEach(ids -> catalog.awaitVersion(
                            provider.account()
                                    .send(new BlobMetadata.AttestBlobs(ids))
                                    .version(),
                            CATALOG_WAIT));
            jobs.forEach(job -> retryBackoff.reset(job.key()));
        } catch (ChainException e) {
            log.warn("{} could not attest its rebuilt chunks on the chain: {}", provider, e.getMessage());
            jobs.forEach(job -> retryBackoff.failed(job.key()));
        }
    }

    private final class Round {
        private final long startNanos = System.nanoTime();
        private final AtomicInteger repaired = new AtomicInteger();
        private final Queue<String> failures = new ConcurrentLinkedQueue<>();

        /** Set after an unexpected failure, such as an interrupt, so that the other threads stop at their next chunk. */
        private volatile boolean aborted;

        /** Returns the jobs that were completed. */
        List<RepairJob> run(List<List<RepairJob>> blobs) {
            return Parallel.map(
                            blobs, MAX_CONCURRENT_BLOBS, slots -> isOver() ? List.<RepairJob>of() : repairBlob(slots))
                    .stream()
                    .flatMap(List::stream)
                    .toList();
        }

        private boolean isOver() {
            return aborted || System.nanoTime() - startNanos > MAX_ROUND_TIME.toNanos();
        }

        private List<RepairJob> repairBlob(List<RepairJob> slots) {
            Set<Slot> lacking = new HashSet<>(slots.getFirst().lacking());
            List<RepairJob> done = new ArrayList<>();
            for (RepairJob job : slots) {
                try {
                    if (repairSlot(job, lacking)) {
                        done.add(job);
                        repaired.incrementAndGet();
                        job.provider().urgent().remove(job.blob().id());
                        if (!job.isTakeOver()) {
                            lacking.remove(job.slot());
                        }
                    }
                } catch (ProviderException | RebuildException e) {
                    retryBackoff.failed(job.key());
                    failures.add("blob " + job.blob().id() + " at " + job.provider() + ": " + e.getMessage());
                } catch (RuntimeException | Error e) {
                    aborted = true;
                    throw e;
                }
            }
            return done;
        }

        /** Returns true once the slot is complete, or false if the round ended first. */
        private boolean repairSlot(RepairJob job, Set<Slot> lacking) {
            OwnSlot target = job.provider().slot(job.blob(), job.slot());
            BitSet wanted = target.startRepair();
            List<RebuildException> failedChunks = new ArrayList<>();
            try (SlotRebuild rebuild = new SlotRebuild(
                    clay,
                    job.blob(),
                    job.slot(),
                    !job.sellers(job.slot()).isEmpty(),
                    lacking,
                    (slot, read) -> chunkBuyer.buy(job, slot, read))) {
                for (int chunkset = wanted.nextSetBit(0);
                        chunkset >= 0 && failedChunks.size() < MAX_FAILED_CHUNKS;
                        chunkset = wanted.nextSetBit(chunkset + 1)) {
                    if (isOver()) {
                        return false;
                    }
                    try {
                        byte[] chunkWithProof = rebuild.chunk(chunkset);
                        target.storeChunk(chunkset, chunkWithProof, rebuild.takeFetchedBytes());
                    } catch (RebuildException e) {
                        failedChunks.add(e);
                    }
                }
            }
            if (!failedChunks.isEmpty()) {
                throw failedChunks.getFirst();
            }
            target.finishRepair();
            return true;
        }

        void report() {
            if (repaired.get() > 0) {
                progressLog.log("Repaired {} slots", repaired.get());
            }
            if (!failures.isEmpty()) {
                failureLog.log(
                        "Could not rebuild {} slots, and will try again. The first was {}",
                        failures.size(),
                        failures.peek());
            }
        }
    }
}
