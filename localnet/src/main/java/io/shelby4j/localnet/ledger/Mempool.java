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

    /** {@code gone} completes when the transaction has committed or been discarded. */
    record Pending(Submission submission, long arrivalNanos, CompletableFuture<Boolean> gone) {}

    private record Lane(Address sender, boolean orderless) {
        static Lane of(RawTransaction raw) {
            return new Lane(raw.sender(), raw.nonce().isPresent());
        }
    }

    private final Map<Bytes, Pending> byHash = new ConcurrentHashMap<>();
    private final Map<Lane, Map<Long, Pending>> lanes = new HashMap<>();
    private final BlockingQueue<Pending> arrivals = new LinkedBlockingQueue<>(CAPACITY);

    /** The same transaction may be added again; another with its nonce or sequence number may not. */
    synchronized void add(Submission submission) {
        if (byHash.containsKey(submission.hash())) {
            return;
        }
        Lane lane = Lane.of(submission.raw());
        Map<Long, Pending> queued = lanes.getOrDefault(lane, Map.of());
        if (queued.containsKey(number(submission.raw()))) {
            throw new ApiException(
                    400,
                    "invalid_transaction_update",
                    "another transaction with this sequence number or nonce is pending");
        }
        if (byHash.size() >= CAPACITY
                || queued.size() >= (lane.orderless() ? ORDERLESS_PER_ACCOUNT : SEQUENCED_PER_ACCOUNT)) {
            throw ApiException.mempoolFull();
        }
        Pending pending = new Pending(submission, System.nanoTime(), new CompletableFuture<>());
        lanes.computeIfAbsent(lane, _ -> new HashMap<>()).put(number(submission.raw()), pending);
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
            long ripe = System.nanoTime() - age.toNanos();
            while (taken.size() < limit
                    && !arrivals.isEmpty()
                    && arrivals.element().arrivalNanos() - ripe <= 0) {
                taken.add(arrivals.remove());
            }
        }
        return taken;
    }

    synchronized void remove(Pending pending) {
        RawTransaction raw = pending.submission().raw();
        byHash.remove(pending.submission().hash());
        lanes.computeIfPresent(Lane.of(raw), (_, queued) -> {
            queued.remove(number(raw));
            return queued.isEmpty() ? null : queued;
        });
    }

    private static long number(RawTransaction raw) {
        return raw.nonce().orElse(raw.sequenceNumber());
    }
}
