package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.ledger.Mempool.Pending;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.protocol.Address;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The only thread that writes to the ledger. Transactions that arrive while one block is being synced form the next, so
 * that many share one sync.
 */
final class BlockProducer implements Runnable {
    private static final Logger log = LoggerFactory.getLogger(BlockProducer.class);
    private static final int MAX_BLOCK_TRANSACTIONS = 256;

    private record SequenceKey(Address sender, long sequenceNumber) {}

    private final LedgerStore store;
    private final Mempool mempool;
    private final TransactionExecutor executor;
    private final InstantSource clock;
    private final Supplier<Duration> finality;
    private final SecureRandom random = new SecureRandom();
    /** Sequenced transactions that wait for earlier ones. */
    private final Map<SequenceKey, Pending> parked = new HashMap<>();

    private volatile CompletableFuture<Boolean> nextBlock = new CompletableFuture<>();

    BlockProducer(
            LedgerStore store,
            Mempool mempool,
            TransactionExecutor executor,
            InstantSource clock,
            Supplier<Duration> finality) {
        this.store = store;
        this.mempool = mempool;
        this.executor = executor;
        this.clock = clock;
        this.finality = finality;
    }

    CompletableFuture<Boolean> nextBlock() {
        return nextBlock;
    }

    @Override
    public void run() {
        try {
            while (true) {
                makeBlock(mempool.take(MAX_BLOCK_TRANSACTIONS, finality.get()));
            }
        } catch (InterruptedException _) {
            log.debug("The ledger has stopped");
        } catch (RuntimeException e) {
            log.error("The ledger has halted, and takes no transactions until it is started again", e);
        }
    }

    private void makeBlock(List<Pending> arrivals) {
        Instant now = clock.instant();
        Changes block = new Changes(store);
        long height = History.head(block).blockHeight() + 1;
        List<Pending> finished = new ArrayList<>();
        parked.values()
                .removeIf(pending ->
                        TransactionExecutor.isExpired(pending.submission().raw(), now) && finished.add(pending));

        Deque<Pending> queue = new ArrayDeque<>(arrivals);
        while (!queue.isEmpty()) {
            Pending pending = queue.remove();
            RawTransaction raw = pending.submission().raw();
            if (TransactionExecutor.isEarly(block, raw)) {
                parked.put(new SequenceKey(raw.sender(), raw.sequenceNumber()), pending);
                continue;
            }
            finished.add(pending);
            include(block, height, now, pending.submission());
            Pending next = parked.remove(
                    new SequenceKey(raw.sender(), TransactionExecutor.sequenceNumber(block, raw.sender())));
            if (next != null) {
                queue.addFirst(next);
            }
        }

        if (!block.writes().isEmpty()) {
            store.write(block);
            CompletableFuture<Boolean> made = nextBlock;
            nextBlock = new CompletableFuture<>();
            made.complete(true);
        }
        for (Pending pending : finished) {
            mempool.remove(pending);
            pending.finished().complete(true);
        }
    }

    /**
     * Executes a transaction and appends it to the block. One that became invalid while it waited is dropped and not
     * recorded.
     */
    private void include(Changes block, long height, Instant now, Submission submission) {
        try {
            executor.validate(block, submission.transaction(), now);
        } catch (ApiException _) {
            return;
        }
        byte[] seed = new byte[32];
        random.nextBytes(seed);
        Entry.Outcome outcome = executor.execute(block, submission, now, Bytes.of(seed));
        long version = History.head(block).version() + 1;
        History.append(block, new Entry(version, height, now, submission.hash(), submission.signed(), outcome));
    }
}
