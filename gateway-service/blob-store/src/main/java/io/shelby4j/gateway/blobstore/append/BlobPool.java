package io.shelby4j.gateway.blobstore.append;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.aptos.NodeUnreachable;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.host.Parallel;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open blobs of this process, from their registration to their commit. A few are kept spare, so that no write waits for the chain. */
public final class BlobPool {
    private static final Logger log = LoggerFactory.getLogger(BlobPool.class);

    /** One can go to a large body while the other is kept for everyone else. */
    private static final int SPARES = 2;

    private static final Duration REGISTRATION_WAIT = Duration.ofSeconds(10);

    /** A refused registration costs gas, and funds or capacity seldom return sooner than this. */
    private static final Duration PAUSE_AFTER_REFUSAL = Duration.ofMinutes(5);

    private static final int CLOSES_AT_ONCE = 8;

    private final Blobs blobs;
    private final BlobLeases leases;
    private final MasterKeys masterKeys;
    private final Terms terms;
    private final Clock clock;

    private final Set<OpenBlob> leased = ConcurrentHashMap.newKeySet();
    private final Queue<OpenBlob> spares = new ConcurrentLinkedQueue<>();

    /** The registrations in progress. Guarded by this object. */
    private CompletableFuture<Void> refill = CompletableFuture.completedFuture(null);

    /** False while the network or an older replica rules open blobs out, or the contract refuses more. */
    private volatile boolean canOpen = true;

    /** False until the chain has first been asked. */
    private volatile boolean hasChecked;

    private volatile Instant refusedAt = Instant.EPOCH;
    private volatile boolean keepsSpares;

    /**
     * @param paidFor how long a new blob is paid for
     * @param idle a blob is closed after this long without a write
     * @param age a blob is closed this long after its first write
     */
    public record Terms(Duration paidFor, Duration idle, Duration age) {}

    public BlobPool(Blobs blobs, BlobLeases leases, MasterKeys masterKeys, Terms terms, Clock clock) {
        this.blobs = blobs;
        this.leases = leases;
        this.masterKeys = masterKeys;
        this.terms = terms;
        this.clock = clock;
    }

    /** Registers the spare blobs that are lacking. From the first call on, taking a spare also starts that. */
    public void registerSpares() {
        keepsSpares = true;
        await(refill(SPARES));
    }

    boolean mayHaveBlob() {
        return canOpen || !spares.isEmpty();
    }

    /** Asks the chain whether open blobs can be had, unless it has been asked before. */
    void checkOnce() {
        if (!hasChecked) {
            check();
        }
    }

    private void check() {
        canOpen = Duration.between(refusedAt, clock.instant()).abs().compareTo(PAUSE_AFTER_REFUSAL) >= 0
                && blobs.canOpen();
        hasChecked = true;
    }

    boolean hasSpare() {
        return !spares.isEmpty();
    }

    /** Returns a spare only if another is left. */
    synchronized @Nullable OpenBlob takeExtra() {
        return spares.size() > 1 ? takeSpare() : null;
    }

    /** Returns a blob, after waiting for its registration if none is spare. Returns null if open blobs cannot be had at all. */
    @Nullable
    OpenBlob take() {
        OpenBlob spare = takeSpare();
        while (spare == null && canOpen) {
            await(refill(1));
            spare = takeSpare();
        }
        return spare;
    }

    private synchronized @Nullable OpenBlob takeSpare() {
        OpenBlob spare = spares.poll();
        if (spare != null && keepsSpares) {
            var _ = refill(SPARES);
        }
        return spare;
    }

    private synchronized CompletableFuture<Void> refill(int wanted) {
        if (refill.isDone() && spares.size() < wanted) {
            int count = wanted - spares.size();
            refill = CompletableFuture.runAsync(() -> register(count), Thread::startVirtualThread);
        }
        return refill.isDone() && spares.size() >= wanted ? CompletableFuture.completedFuture(null) : refill;
    }

    private static void await(CompletableFuture<Void> registration) {
        try {
            registration.get(REGISTRATION_WAIT.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new NetworkException("the request was cancelled");
        } catch (TimeoutException _) {
            throw noBlob();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof NodeUnreachable || e.getCause() instanceof NetworkException) {
                log.warn("Could not open a blob: {}", e.getCause().getMessage());
                throw noBlob();
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        }
    }

    private static NetworkException noBlob() {
        return new NetworkException(
                NetworkException.Kind.OVERLOADED,
                "no open blob has room, and the chain or its indexer did not confirm another, so nothing was stored; try again later");
    }

    private void register(int count) {
        check();
        if (canOpen) {
            Parallel.forEach(Stream.generate(UUID::randomUUID).limit(count).toList(), SPARES, this::register);
        }
    }

    /** If the outcome is unknown, the lease is left to expire. By then the transaction has expired too, so the collector's deletion comes after it. */
    private void register(UUID name) {
        DataKey key = DataKey.generate();
        byte[] wrappedKey = key.wrap(masterKeys);
        Instant expiresAt = clock.instant().plus(terms.paidFor()).truncatedTo(ChronoUnit.SECONDS);
        leases.create(name, wrappedKey, expiresAt);
        try {
            Blobs.Appender appender = blobs.open(name, expiresAt);
            if (leases.registered(name, appender.registration())) {
                OpenBlob blob = new OpenBlob(name, key, wrappedKey, appender, clock);
                leased.add(blob);
                spares.add(blob);
            }
        } catch (ContractAbort refusal) {
            log.warn(
                    "Each write gets a blob of its own, since the contract refused an open blob: {}",
                    refusal.getMessage());
            refusedAt = clock.instant();
            canOpen = false;
            leases.end(name);
        }
    }

    /** Renews this process's leases, and stops using any blob that another replica has taken over. */
    public void renewLeases() {
        List<OpenBlob> all = List.copyOf(leased);
        Set<UUID> kept = all.isEmpty()
                ? Set.of()
                : leases.renew(all.stream().map(OpenBlob::name).toList());
        all.stream().filter(blob -> !kept.contains(blob.name())).forEach(blob -> {
            blob.retire();
            spares.remove(blob);
            leased.remove(blob);
        });
    }

    /** Commits the blobs that are full, old, idle or short of providers. One that the chain has not confirmed is tried again by the next call. */
    public void closeDue() {
        close(terms.idle(), terms.age());
    }

    /** Commits every blob that has data and no append in flight. */
    public void closeAll() {
        close(Duration.ZERO, Duration.ZERO);
    }

    /** For a process that is stopping: commits its data, and deletes its spares, which nobody else may append to. */
    public void shutDown() {
        keepsSpares = false;
        hasChecked = true;
        canOpen = false;
        leased.forEach(OpenBlob::retire);
        List<UUID> unused = spares.stream().map(OpenBlob::name).toList();
        spares.clear();
        Parallel.forEach(List.<Runnable>of(this::closeAll, () -> blobs.delete(unused)), 2, Runnable::run);
    }

    private void close(Duration idle, Duration age) {
        leased.forEach(blob -> blob.retireIfDue(idle, age));
        Parallel.forEach(leased.stream().filter(OpenBlob::isReadyToClose).toList(), CLOSES_AT_ONCE, this::close);
    }

    private void close(OpenBlob blob) {
        try {
            if (blob.size() > 0) {
                blob.commit();
                leases.committed(blob.name(), blob.size());
            }
        } catch (NetworkException | ContractAbort e) {
            log.warn(
                    "Blob {} cannot be committed, so its data will be copied to another: {}",
                    blob.name(),
                    e.getMessage());
        }
        leases.end(blob.name());
        leased.remove(blob);
    }
}
