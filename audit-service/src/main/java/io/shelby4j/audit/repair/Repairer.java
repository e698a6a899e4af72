package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.coding.Clay;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.ProviderClient;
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
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Works through the backlog: first what an audit has asked for, then the blobs that are nearest to loss. */
final class Repairer {
    private static final Logger log = LoggerFactory.getLogger(Repairer.class);
    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);
    private static final int BLOBS_AT_ONCE = 4;

    /** The order goes stale, so a round ends after this long, even in the middle of a slot. The next resumes it. */
    private static final Duration LONGEST_ROUND = Duration.ofSeconds(30);

    /** A slot's other chunks are still worth having, unless this many have shown that its helpers are gone. */
    private static final int MAX_IMPOSSIBLE_CHUNKS = 3;

    private static final Duration DISK_LIMIT = Duration.ofSeconds(30);
    private static final long SLOWEST_DISK_BYTES_PER_SECOND = 2 << 20;
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    private final ThrottledLog progressLog = new ThrottledLog(log, Level.INFO);
    private final ThrottledLog failureLog = new ThrottledLog(log, Level.WARN);
    private final RepairBacklog backlog;
    private final ChunkBuyer chunkBuyer;
    private final Catalog catalog;
    private final Clay clay;
    private final RetryBackoff<RepairJob.Key> retryBackoff;

    Repairer(
            RepairBacklog backlog,
            ChunkBuyer chunkBuyer,
            Catalog catalog,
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
        // What keeps failing goes last, or it would use up every round.
        Map<Boolean, List<RepairJob>> byStubborn = jobs.stream()
                .filter(job -> retryBackoff.isDue(job.key()))
                .collect(Collectors.partitioningBy(job -> !job.urgent() && retryBackoff.isStubborn(job.key())));
        Round round = new Round();
        try {
            attest(round.run(Stream.of(false, true)
                    .flatMap(stubborn -> inOrder(requireNonNull(byStubborn.get(stubborn))).stream())
                    .toList()));
        } finally {
            round.end();
            chunkBuyer.settle();
        }
        round.report();
    }

    /** One list for each blob. Its slots go one after another, since each that is back makes the next cheaper. */
    static List<List<RepairJob>> inOrder(List<RepairJob> jobs) {
        Comparator<List<RepairJob>> need = Comparator.<List<RepairJob>, Boolean>comparing(
                        slots -> slots.stream().anyMatch(RepairJob::urgent))
                .thenComparingInt(slots -> slots.getFirst().lacking().size());
        return jobs.stream()
                .collect(Collectors.groupingBy(job -> job.blob().id().value(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(need.reversed())
                .toList();
    }

    /** A provider that was left out of a blob's commit is paid and audited for it from here on. */
    private void attest(List<RepairJob> done) {
        done.stream().filter(job -> !job.needsAttesting()).forEach(job -> retryBackoff.forget(job.key()));
        done.stream()
                .filter(RepairJob::needsAttesting)
                .collect(Collectors.groupingBy(RepairJob::provider))
                .forEach((provider, jobs) -> Flux.fromIterable(jobs)
                        .map(job -> job.blob().id().value())
                        .buffer(BlobMetadata.MAX_BATCH)
                        .concatMap(ids -> provider.account().send(new BlobMetadata.AttestBlobs(ids)))
                        .concatMap(sent -> catalog.awaitVersion(sent.version(), CATALOG_WAIT))
                        .doOnComplete(() -> jobs.forEach(job -> retryBackoff.forget(job.key())))
                        .doOnError(ChainException.class, e -> {
                            log.warn(
                                    "The chain did not take the word of {} for its chunks: {}",
                                    provider,
                                    e.getMessage());
                            jobs.forEach(job -> retryBackoff.failed(job.key()));
                        })
                        .onErrorComplete(ChainException.class)
                        .blockLast());
    }

    private final class Round {
        private final long startNanos = System.nanoTime();
        private final AtomicInteger mended = new AtomicInteger();
        private final Queue<String> failures = new ConcurrentLinkedQueue<>();

        private volatile boolean ended;

        /** Stops whatever is still under way, if the round has failed or the service is stopping. */
        void end() {
            ended = true;
        }

        /** Returns the jobs that are done. */
        List<RepairJob> run(List<List<RepairJob>> blobs) {
            return requireNonNull(Flux.fromIterable(blobs)
                    .takeWhile(_ -> !isOver())
                    .flatMap(
                            slots -> Mono.fromSupplier(() -> mendBlob(slots)).subscribeOn(VIRTUAL_THREADS),
                            BLOBS_AT_ONCE)
                    .flatMapIterable(done -> done)
                    .collectList()
                    .block());
        }

        private boolean isOver() {
            return ended || System.nanoTime() - startNanos > LONGEST_ROUND.toNanos();
        }

        private List<RepairJob> mendBlob(List<RepairJob> slots) {
            Set<Slot> lacking = new HashSet<>(slots.getFirst().lacking());
            List<RepairJob> done = new ArrayList<>();
            for (RepairJob job : slots) {
                try {
                    if (mendSlot(job, lacking)) {
                        done.add(job);
                        mended.incrementAndGet();
                        job.provider().urgent().remove(job.blob().id());
                        if (!job.isTakeOver()) {
                            lacking.remove(job.slot());
                        }
                    }
                } catch (ProviderException | SlotRebuild.Impossible e) {
                    retryBackoff.failed(job.key());
                    failures.add("blob " + job.blob().id() + " at " + job.provider() + ": " + e.getMessage());
                }
            }
            return done;
        }

        /** Returns whether the slot is whole, as it is unless the round ends first. */
        private boolean mendSlot(RepairJob job, Set<Slot> lacking) {
            OperatorClient disk =
                    requireNonNull(job.provider().disk(job.blob(), job.slot()).block());
            Duration readingAll =
                    DISK_LIMIT.plusSeconds(job.blob().layout().slotBytes() / SLOWEST_DISK_BYTES_PER_SECOND);
            BitSet wanted = requireNonNull(
                    ProviderClient.patiently(disk.startMending(), readingAll).block());
            List<SlotRebuild.Impossible> impossible = new ArrayList<>();
            try (SlotRebuild rebuild = new SlotRebuild(
                    clay,
                    job.blob(),
                    job.slot(),
                    !job.sellers(job.slot()).isEmpty(),
                    lacking,
                    (slot, read) -> chunkBuyer.buy(job, slot, read))) {
                for (int chunkset = wanted.nextSetBit(0);
                        chunkset >= 0 && impossible.size() < MAX_IMPOSSIBLE_CHUNKS;
                        chunkset = wanted.nextSetBit(chunkset + 1)) {
                    if (isOver()) {
                        return false;
                    }
                    try {
                        byte[] proved = rebuild.chunk(chunkset);
                        ProviderClient.patiently(disk.mend(chunkset, proved, rebuild.takeFetchedBytes()), DISK_LIMIT)
                                .block();
                    } catch (SlotRebuild.Impossible e) {
                        impossible.add(e);
                    }
                }
            }
            if (!impossible.isEmpty()) {
                throw impossible.getFirst();
            }
            ProviderClient.patiently(disk.finishMending(), DISK_LIMIT).block();
            return true;
        }

        void report() {
            if (mended.get() > 0) {
                progressLog.log("Made {} slots whole", mended.get());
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
