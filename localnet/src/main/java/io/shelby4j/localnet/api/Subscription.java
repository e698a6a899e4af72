package io.shelby4j.localnet.api;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.ServerCallStreamObserver;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.stream.proto.EntryFunctionPayload;
import io.shelby4j.chain.stream.proto.GetTransactionsRequest;
import io.shelby4j.chain.stream.proto.ProcessedRange;
import io.shelby4j.chain.stream.proto.Timestamp;
import io.shelby4j.chain.stream.proto.Transaction;
import io.shelby4j.chain.stream.proto.TransactionInfo;
import io.shelby4j.chain.stream.proto.TransactionPayload;
import io.shelby4j.chain.stream.proto.TransactionsResponse;
import io.shelby4j.chain.stream.proto.UserTransaction;
import io.shelby4j.chain.stream.proto.UserTransactionRequest;
import io.shelby4j.localnet.api.Faults.Fault;
import io.shelby4j.localnet.ledger.Entry;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.protocol.Address;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;

/** Serves one client of the stream. It reads the ledger at the client's pace, so nothing is buffered for a slow one. */
final class Subscription {
    private static final int MAX_BATCH = 1000;
    /** Keeps a message well under the 4 MiB that gRPC clients accept by default. */
    private static final int FULL_MESSAGE_BYTES = 1 << 20;

    private final Ledger ledger;
    private final Faults faults;
    private final GetTransactionsRequest request;
    private final ServerCallStreamObserver<TransactionsResponse> out;
    private final Semaphore ready = new Semaphore(0);

    Subscription(
            Ledger ledger,
            Faults faults,
            GetTransactionsRequest request,
            ServerCallStreamObserver<TransactionsResponse> out) {
        this.ledger = ledger;
        this.faults = faults;
        this.request = request;
        this.out = out;
    }

    void start() {
        Thread thread = Thread.ofVirtual().name("stream").unstarted(() -> {
            try {
                serve();
                out.onCompleted();
            } catch (StatusException e) {
                out.onError(e);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            } catch (ExecutionException | RuntimeException e) {
                out.onError(Status.INTERNAL.withDescription(e.getMessage()).asException());
            }
        });
        out.setOnReadyHandler(ready::release);
        out.setOnCancelHandler(thread::interrupt);
        thread.start();
    }

    private void serve() throws StatusException, InterruptedException, ExecutionException {
        long next = request.hasStartingVersion()
                ? request.getStartingVersion()
                : ledger.head().version();
        long batchSize = request.hasBatchSize() ? request.getBatchSize() : MAX_BATCH;
        if (next < 0 || batchSize < 1 || batchSize > MAX_BATCH) {
            throw Status.INVALID_ARGUMENT
                    .withDescription("the version or the batch size (1 to 1000) is out of range")
                    .asException();
        }
        if (next < faults.oldestStreamed()) {
            throw Status.OUT_OF_RANGE
                    .withDescription("version " + next + " has been pruned")
                    .asException();
        }
        Predicate<Entry> filter = filter();
        long count = request.getTransactionsCount();
        long end = request.hasTransactionsCount() && count >= 0 && next + count >= 0 ? next + count : Long.MAX_VALUE;
        while (next < end) {
            CompletableFuture<Boolean> nextBlock = ledger.nextBlock();
            long available = Math.min(end, ledger.head().version() + 1) - next;
            if (available <= 0) {
                nextBlock.get();
            } else if (!out.isReady()) {
                ready.acquire();
                ready.drainPermits();
            } else {
                next = send(batch(next, next + Math.min(available, batchSize), filter));
            }
        }
    }

    /** Sends a batch, and returns the version to continue from. */
    private long send(TransactionsResponse batch) throws StatusException, InterruptedException {
        if (faults.shouldInject(Fault.STREAM_DROPS)) {
            throw Status.UNAVAILABLE.withDescription("the stream was dropped").asException();
        }
        if (faults.shouldInject(Fault.STREAM_STALLS)) {
            new CountDownLatch(1).await();
        }
        if (!faults.shouldInject(Fault.STREAM_SKIPS)) {
            out.onNext(batch);
        }
        long next = batch.getProcessedRange().getLastVersion() + 1;
        return faults.shouldInject(Fault.STREAM_REPEATS) ? Math.max(0, next - 10) : next;
    }

    private Predicate<Entry> filter() throws StatusException {
        if (!request.hasTransactionFilter()) {
            return _ -> true;
        }
        String address = request.getTransactionFilter()
                .getApiFilter()
                .getEventFilter()
                .getStructType()
                .getAddress();
        if (address.isEmpty()) {
            throw Status.UNIMPLEMENTED
                    .withDescription("the localnet filters only by an event's address")
                    .asException();
        }
        String prefix = Address.of(address) + "::";
        return entry ->
                entry.outcome().events().stream().anyMatch(event -> event.type().startsWith(prefix));
    }

    private TransactionsResponse batch(long first, long end, Predicate<Entry> filter) {
        TransactionsResponse.Builder batch =
                TransactionsResponse.newBuilder().setChainId(ledger.deployment().chainId());
        long version = first;
        for (int bytes = 0; version < end && bytes < FULL_MESSAGE_BYTES; version++) {
            Entry entry = ledger.entry(version).orElseThrow();
            if (filter.test(entry)) {
                Transaction transaction = transaction(entry);
                batch.addTransactions(transaction);
                bytes += transaction.getSerializedSize();
            }
        }
        return batch.setProcessedRange(
                        ProcessedRange.newBuilder().setFirstVersion(first).setLastVersion(version - 1))
                .build();
    }

    private Transaction transaction(Entry entry) {
        Transaction.Builder transaction = Transaction.newBuilder()
                .setTimestamp(timestamp(entry.time()))
                .setVersion(entry.version())
                .setEpoch(1)
                .setBlockHeight(entry.blockHeight())
                .setType(Transaction.Type.TYPE_GENESIS)
                .setInfo(TransactionInfo.newBuilder()
                        .setHash(ByteString.copyFrom(entry.hash().toArray()))
                        .setGasUsed(entry.outcome().gasUsed())
                        .setSuccess(entry.outcome().success())
                        .setVmStatus(entry.outcome().vmStatus()));
        entry.transaction().ifPresent(signed -> {
            UserTransaction.Builder user = UserTransaction.newBuilder().setRequest(userRequest(signed.raw()));
            faults.report(entry.outcome().events())
                    .forEach(event ->
                            user.addEventsBuilder().setTypeStr(event.type()).setData(event.data()));
            transaction.setType(Transaction.Type.TYPE_USER).setUser(user);
        });
        return transaction.build();
    }

    private UserTransactionRequest userRequest(RawTransaction raw) {
        Call call = ledger.functions().decode(Call.class, raw.function());
        EntryFunctionPayload.Builder function = EntryFunctionPayload.newBuilder()
                .setEntryFunctionIdStr(raw.function().id());
        MoveFunction.of(call.getClass()).toJson(call).forEach(argument -> function.addArguments(argument.toString()));
        return UserTransactionRequest.newBuilder()
                .setSender(raw.sender().toString())
                .setSequenceNumber(raw.sequenceNumber())
                .setMaxGasAmount(raw.maxGas())
                .setGasUnitPrice(raw.gasPrice())
                .setExpirationTimestampSecs(Timestamp.newBuilder().setSeconds(raw.expirationSeconds()))
                .setPayload(TransactionPayload.newBuilder()
                        .setType(TransactionPayload.Type.TYPE_ENTRY_FUNCTION)
                        .setEntryFunctionPayload(function))
                .build();
    }

    private static Timestamp timestamp(Instant time) {
        return Timestamp.newBuilder()
                .setSeconds(time.getEpochSecond())
                .setNanos(time.getNano())
                .build();
    }
}
