package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.contract.ContractRules;
import io.shelby4j.localnet.vm.Assets;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.State;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** The ledger's operations, as the API uses them. They read the disk, so they must not be called on an event loop. */
public final class Ledger implements AutoCloseable {
    /** The minimum price of a gas unit, in octas, which is also the price that the node recommends. */
    public static final long GAS_PRICE = 100;

    private final Deployment deployment;

    private final Functions functions;
    private final LedgerStore store;
    private final TransactionExecutor executor;
    private final Mempool mempool = new Mempool();
    private final LedgerTime time;
    private final BlockProducer blocks;
    private final Thread writer;

    /** {@code finality} is how long a transaction stays pending. */
    public Ledger(Path folder, Genesis genesis, Clock clock, Duration jumpPatience, Supplier<Duration> finality) {
        this.deployment = genesis.deployment();

        this.functions = functionsAt(deployment.contract());
        this.executor = new TransactionExecutor(deployment, functions);
        this.store = new LedgerStore(folder);
        try {
            genesis.applyOnce(store, functions, clock.instant().truncatedTo(ChronoUnit.MICROS));
            this.time = new LedgerTime(History.head(store).time(), clock, System::nanoTime, jumpPatience);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
        this.blocks = new BlockProducer(store, mempool, executor, time, finality);
        this.writer = Thread.ofPlatform().name("ledger").daemon().start(blocks);
    }

    /** The contract and the parts of Aptos's framework that a ledger runs. */
    public static Functions functionsAt(Address contract) {
        Functions functions = new Functions(contract);
        Assets.publish(functions);
        ContractRules.publish(functions);
        return functions;
    }

    public Deployment deployment() {
        return deployment;
    }

    public Functions functions() {
        return functions;
    }

    /**
     * Returns the ledger's time, which never goes back. It advances without blocks, where Aptos would produce empty
     * ones.
     */
    public Instant now() {
        return time.instant();
    }

    public Head head() {
        Head last = History.head(store);
        return new Head(last.version(), last.blockHeight(), now());
    }

    /** Completes when the next block is on disk. */
    public CompletableFuture<Boolean> nextBlock() {
        return blocks.nextBlock();
    }

    public long sequenceNumber(Address account) {
        return TransactionExecutor.sequenceNumber(store, account);
    }

    public Optional<Entry> entry(long version) {
        return History.at(store, version);
    }

    public Optional<Entry> entry(Bytes hash) {
        return History.withHash(store, hash);
    }

    /** Returns up to {@code limit} entries from {@code start}. */
    public List<Entry> entries(long start, int limit) {
        return LongStream.range(start, start + limit)
                .mapToObj(this::entry)
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .toList();
    }

    /**
     * Finds a pending transaction. Call this before {@link #entry(Bytes)} so as not to miss one, since a transaction
     * leaves the mempool only after it is in the ledger.
     */
    public Optional<Submission> pending(Bytes hash) {
        return mempool.find(hash).map(Mempool.Pending::submission);
    }

    /** Completes when the transaction is not pending. */
    public CompletableFuture<Boolean> settled(Bytes hash) {
        return mempool.find(hash)
                .map(Mempool.Pending::finished)
                .orElseGet(() -> CompletableFuture.completedFuture(true));
    }

    /** Reads and validates a signed transaction, or throws {@link ApiException} or {@link IllegalArgumentException}. */
    public Submission check(byte[] signed) {
        Submission submission = Submission.read(signed, functions);
        Validation.INVALID_SIGNATURE.throwUnless(submission.transaction().signatureIsValid());
        executor.validate(store, submission.transaction(), now());
        return submission;
    }

    public void submit(Submission checked) {
        if (!writer.isAlive()) {
            throw new ApiException(503, "internal_error", "the ledger has halted; see its log");
        }
        mempool.add(checked);
    }

    /** Simulates a transaction. With {@code estimateGas}, its gas limit is the most that its sender can pay. */
    public Entry simulate(byte[] unsigned, boolean estimateGas) {
        Submission given = Submission.read(unsigned, functions);
        if (given.transaction().signatureIsValid()) {
            throw new ApiException(400, "invalid_input", "a simulated transaction must not have a valid signature");
        }
        return store.snapshot(state -> {
            Submission submission = estimateGas ? withAffordableGas(state, given) : given;
            Head head = head();
            Entry.Outcome outcome;
            try {
                executor.validate(state, submission.transaction(), head.time());
                Validation.SEQUENCE_NUMBER_TOO_NEW.throwUnless(!TransactionExecutor.isEarly(state, submission.raw()));
                outcome = executor.execute(new Changes(state), submission, head.time(), submission.hash());
            } catch (ApiException refusal) {
                outcome = Entry.Outcome.failure(String.valueOf(refusal.getMessage()), 0);
            }
            return new Entry(
                    head.version(), head.blockHeight(), head.time(), submission.hash(), submission.signed(), outcome);
        });
    }

    /** Throws {@link Abort} if the view does. */
    public <R> R view(View<R> view) {
        return store.snapshot(state ->
                functions.evaluate(new Execution(state, deployment, ModuleId.FRAMEWORK, now(), Bytes.EMPTY), view));
    }

    @Override
    public void close() {
        writer.interrupt();
        try {
            writer.join();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        store.close();
    }

    private Submission withAffordableGas(State state, Submission given) {
        RawTransaction raw = given.raw();
        long affordable = Assets.balance(state, Asset.GAS, raw.sender()) / Math.max(GAS_PRICE, raw.gasPrice());
        RawTransaction changed = new RawTransaction(
                raw.sender(),
                raw.sequenceNumber(),
                raw.nonce(),
                raw.function(),
                Math.clamp(affordable, TransactionExecutor.MIN_GAS, TransactionExecutor.MAX_GAS),
                raw.gasPrice(),
                raw.expirationSeconds(),
                raw.chainId());
        SignedTransaction transaction = given.transaction();
        return Submission.read(
                new SignedTransaction(changed, transaction.publicKey(), transaction.signature()).encode(), functions);
    }
}
