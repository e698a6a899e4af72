package io.shelby4j.audit.repair;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.coding.Clay;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.provider.OperatorClient;
import io.shelby4j.sdk.provider.ProviderClient;
import io.shelby4j.sdk.provider.ProviderException;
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

    private final Backlog backlog;
    private final Market market;
    private final Catalog catalog;
    private final Clay clay;
    private final Setbacks<Job.Key> setbacks;

    Repairer(Backlog backlog, Market market, Catalog catalog, Clay clay, Setbacks<Job.Key> setbacks) {
        this.backlog = backlog;
        this.market = market;
        this.catalog = catalog;
        this.clay = clay;
        this.setbacks = setbacks;
    }

    void repair() {
        List<Job> jobs = backlog.jobs();
        // What keeps failing goes last, or it would use up every round.
        Map<Boolean, List<Job>> byStubborn = jobs.stream()
                .filter(job -> setbacks.isDue(job.key()))
                .collect(Collectors.partitioningBy(job -> !job.urgent() && setbacks.isStubborn(job.key())));
        Round round = new Round();
        try {
            attest(round.run(Stream.of(false, true)
                    .flatMap(stubborn -> inOrder(requireNonNull(byStubborn.get(stubborn))).stream())
                    .toList()));
        } finally {
            round.end();
            market.settle();
        }
        round.report();
    }

    /** One list for each blob. Its slots go one after another, since each that is back makes the next cheaper. */
    static List<List<Job>> inOrder(List<Job> jobs) {
        Comparator<List<Job>> need = Comparator.<List<Job>, Boolean>comparing(
                        slots -> slots.stream().anyMatch(Job::urgent))
                .thenComparingInt(slots -> slots.getFirst().lacking().size());
        return jobs.stream()
                .collect(Collectors.groupingBy(job -> job.blob().id().value(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(need.reversed())
                .toList();
    }

    /** A provider that was left out of a blob's commit is paid and audited for it from here on. */
    private void attest(List<Job> done) {
        done.stream().filter(job -> !job.needsAttesting()).forEach(job -> setbacks.forget(job.key()));
        done.stream()
                .filter(Job::needsAttesting)
                .collect(Collectors.groupingBy(Job::provider))
                .forEach((provider, jobs) -> Flux.fromIterable(jobs)
                        .map(job -> job.blob().id().value())
                        .buffer(BlobMetadata.MAX_BATCH)
                        .concatMap(ids -> provider.account().send(new BlobMetadata.AttestBlobs(ids)))
                        .concatMap(sent -> catalog.awaitVersion(sent.version(), CATALOG_WAIT))
                        .doOnComplete(() -> jobs.forEach(job -> setbacks.forget(job.key())))
                        .doOnError(ChainException.class, e -> {
                            log.warn(
                                    "The chain did not take the word of {} for its chunks: {}",
                                    provider,
                                    e.getMessage());
                            jobs.forEach(job -> setbacks.failed(job.key()));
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
        List<Job> run(List<List<Job>> blobs) {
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

        private List<Job> mendBlob(List<Job> slots) {
            Set<Slot> lacking = new HashSet<>(slots.getFirst().lacking());
            List<Job> done = new ArrayList<>();
            for (Job job : slots) {
                try {
                    if (mendSlot(job, lacking)) {
                        done.add(job);
                        mended.incrementAndGet();
                        job.provider().urgent().remove(job.blob().id());
                        if (!job.isTakeOver()) {
                            lacking.remove(job.slot());
                        }
                    }
                } catch (ProviderException | Rebuild.Impossible e) {
                    setbacks.failed(job.key());
                    failures.add("blob " + job.blob().id() + " at " + job.provider() + ": " + e.getMessage());
                }
            }
            return done;
        }

        /** Returns whether the slot is whole, as it is unless the round ends first. */
        private boolean mendSlot(Job job, Set<Slot> lacking) {
            OperatorClient disk =
                    requireNonNull(job.provider().disk(job.blob(), job.slot()).block());
            Duration readingAll =
                    DISK_LIMIT.plusSeconds(job.blob().layout().slotBytes() / SLOWEST_DISK_BYTES_PER_SECOND);
            BitSet wanted = requireNonNull(
                    ProviderClient.patiently(disk.startMending(), readingAll).block());
            List<Rebuild.Impossible> impossible = new ArrayList<>();
            try (Rebuild rebuild = new Rebuild(
                    clay,
                    job.blob(),
                    job.slot(),
                    !job.sellers(job.slot()).isEmpty(),
                    lacking,
                    (slot, read) -> market.buy(job, slot, read))) {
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
                    } catch (Rebuild.Impossible e) {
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
                log.info("Made {} slots whole", mended.get());
            }
            if (!failures.isEmpty()) {
                log.warn(
                        "Could not rebuild {} slots, and will try again. The first was {}",
                        failures.size(),
                        failures.peek());
            }
        }
    }
}
