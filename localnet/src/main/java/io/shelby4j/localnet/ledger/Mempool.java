package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Transactions that are accepted and not yet in the ledger. They are lost in a restart, as on Aptos. */
final class Mempool {
    private static final int CAPACITY = 20_000;
    private static final int SEQUENCED_PER_ACCOUNT = 100;
    private static final int ORDERLESS_PER_ACCOUNT = 1000;

    /** {@code finished} completes when the transaction has committed or been discarded. */
    record Pending(Submission submission, long arrivalNanos, CompletableFuture<Boolean> finished) {}

    private record QueueKey(Address sender, boolean orderless) {
        static QueueKey of(RawTransaction raw) {
            return new QueueKey(raw.sender(), raw.nonce().isPresent());
        }
    }

    private final Map<Bytes, Pending> byHash = new ConcurrentHashMap<>();
    private final Map<QueueKey, Map<Long, Pending>> queues = new HashMap<>();
    private final BlockingQueue<Pending> arrivals = new LinkedBlockingQueue<>(CAPACITY);

    /**
     * Adds a transaction. Adding the same one again does nothing, but another with its nonce or sequence number is
     * refused.
     */
    synchronized void add(Submission submission) {
        if (byHash.containsKey(submission.hash())) {
            return;
        }
        QueueKey key = QueueKey.of(submission.raw());
        Map<Long, Pending> queued = queues.getOrDefault(key, Map.of());
        if (queued.containsKey(number(submission.raw()))) {
            throw new ApiException(
                    400,
                    "invalid_transaction_update",
                    "another transaction with this sequence number or nonce is pending");
        }
        if (byHash.size() >= CAPACITY
                || queued.size() >= (key.orderless() ? ORDERLESS_PER_ACCOUNT : SEQUENCED_PER_ACCOUNT)) {
            throw ApiException.mempoolFull();
        }
        Pending pending = new Pending(submission, System.nanoTime(), new CompletableFuture<>());
        queues.computeIfAbsent(key, _ -> new HashMap<>()).put(number(submission.raw()), pending);
        byHash.put(submission.hash(), pending);
        arrivals.add(pending);
    }

    Optional<Pending> find(Bytes hash) {
        return Optional.ofNullable(byHash.get(hash));
    }

    /** The next arrivals that are at least {@code age} old. Empty if none came within a second. */
    List<Pending> take(int limit, Duration age) throws InterruptedException {
        List<Pending> taken = new ArrayList<>();
        Pending first = arrivals.poll(1, TimeUnit.SECONDS);
        if (first != null) {
            TimeUnit.NANOSECONDS.sleep(first.arrivalNanos() + age.toNanos() - System.nanoTime());
            taken.add(first);
            long latestArrival = System.nanoTime() - age.toNanos();
            while (taken.size() < limit
                    && !arrivals.isEmpty()
                    && arrivals.element().arrivalNanos() - latestArrival <= 0) {
                taken.add(arrivals.remove());
            }
        }
        return taken;
    }

    synchronized void remove(Pending pending) {
        RawTransaction raw = pending.submission().raw();
        byHash.remove(pending.submission().hash());
        queues.computeIfPresent(QueueKey.of(raw), (_, queued) -> {
            queued.remove(number(raw));
            return queued.isEmpty() ? null : queued;
        });
    }

    private static long number(RawTransaction raw) {
        return raw.nonce().orElse(raw.sequenceNumber());
    }
}
