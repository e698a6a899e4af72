package io.shelby4j.chain.stream;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.aptos.Executed;
import io.shelby4j.chain.aptos.NodeRefusal;
import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.stream.proto.Transaction;
import io.shelby4j.chain.stream.proto.TransactionsResponse;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Delivers the contract's events exactly once and in order, even if the node's gRPC stream misbehaves.
 *
 * <p>Events that the stream repeats are dropped. If the stream fails, skips versions, stalls or has pruned the versions
 * asked for, the feed reads them over REST and then tries the stream again. The feed fails only if REST does.
 */
public final class EventFeed implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(EventFeed.class);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    private final ChainSettings settings;
    private final AptosNode node;
    private final @Nullable GrpcStream stream;
    private final Duration silenceLimit;
    private volatile boolean streamIsDown;

    /**
     * {@code silenceLimit} is how long the stream may send nothing, and how long REST is polled after the stream fails.
     */
    public EventFeed(ChainSettings settings, @Nullable URI streamUrl, Duration silenceLimit) {
        this.settings = settings;
        this.stream = streamUrl == null ? null : new GrpcStream(streamUrl, settings);
        this.node = new AptosNode(settings.nodeUrl(), settings.chainId(), settings.apiKey());
        this.silenceLimit = silenceLimit;
    }

    /** Returns an endless sequence of batches, each of which starts where the previous one ended. */
    public Flux<EventBatch> from(long version) {
        return Flux.defer(() -> {
            AtomicLong next = new AtomicLong(version);
            Flux<EventBatch> feed =
                    stream == null ? poll(next) : streamThenPoll(stream, next).repeat();
            return node.head().thenMany(feed);
        });
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
        node.close();
    }

    private Flux<EventBatch> streamThenPoll(GrpcStream stream, AtomicLong next) {
        return Flux.defer(() -> stream.from(next.get()))
                .timeout(silenceLimit)
                .concatWith(Mono.error(() -> new ChainException("the stream ended")))
                .<EventBatch>handle((response, out) -> {
                    EventBatch batch = read(response, next.get());
                    streamIsDown = false;
                    if (batch.last() >= next.get()) {
                        out.next(advance(next, batch));
                    }
                })
                .onErrorResume(
                        error -> error instanceof TimeoutException ? catchUp(next) : pollAfterFailure(next, error));
    }

    private Flux<EventBatch> pollAfterFailure(AtomicLong next, Throwable error) {
        if (!streamIsDown) {
            log.warn(
                    "The transaction stream failed at version {} ({}); polling over REST until it is back",
                    next,
                    error.getMessage());
        }
        streamIsDown = true;
        long until = System.nanoTime() + silenceLimit.toNanos();
        return pollOnce(next).repeat(() -> System.nanoTime() - until < 0);
    }

    private Flux<EventBatch> poll(AtomicLong next) {
        return pollOnce(next).repeat();
    }

    private Flux<EventBatch> pollOnce(AtomicLong next) {
        return catchUp(next).concatWith(Mono.delay(POLL_INTERVAL).then(Mono.empty()));
    }

    /** Reads over REST up to the head as it is now. */
    private Flux<EventBatch> catchUp(AtomicLong next) {
        return node.head()
                .flatMapMany(head -> head.version() < next.get()
                        ? Flux.empty()
                        : Mono.defer(() -> page(next)).repeat(() -> next.get() <= head.version()));
    }

    private Mono<EventBatch> page(AtomicLong next) {
        long start = next.get();
        return node.transactions(start)
                .filter(page -> !page.isEmpty())
                .map(page -> advance(next, read(page)))
                .onErrorMap(
                        error -> error instanceof NodeRefusal refusal
                                && refusal.errorCode().equals("version_pruned"),
                        error -> new ChainException(
                                "the node has pruned version " + start + "; use a node or stream that still has it",
                                error));
    }

    private static EventBatch advance(AtomicLong next, EventBatch batch) {
        if (batch.first() > next.get()) {
            throw new ChainException("the node skipped from version " + next + " to " + batch.first());
        }
        return batch.from(next.getAndSet(batch.last() + 1));
    }

    private EventBatch read(List<Executed> page) {
        return new EventBatch(
                page.getFirst().version(),
                page.getLast().version(),
                page.stream()
                        .filter(Executed::success)
                        .flatMap(executed -> entries(executed.version(), executed.events()))
                        .toList());
    }

    private EventBatch read(TransactionsResponse response, long expected) {
        if (response.hasChainId() && response.getChainId() != settings.chainId()) {
            throw new ChainException(
                    "the stream serves chain " + response.getChainId() + ", not chain " + settings.chainId());
        }
        List<Transaction> transactions = response.getTransactionsList();
        List<EventBatch.Entry> events = transactions.stream()
                .filter(transaction -> transaction.getInfo().getSuccess())
                .flatMap(transaction -> entries(
                        transaction.getVersion(),
                        transaction.getUser().getEventsList().stream()
                                .map(event -> new RawEvent(event.getTypeStr(), event.getData()))
                                .toList()))
                .toList();
        if (response.hasProcessedRange()) {
            var range = response.getProcessedRange();
            return new EventBatch(range.getFirstVersion(), range.getLastVersion(), events);
        }
        return transactions.isEmpty()
                ? new EventBatch(expected, expected - 1, events)
                : new EventBatch(
                        transactions.getFirst().getVersion(),
                        transactions.getLast().getVersion(),
                        events);
    }

    private Stream<EventBatch.Entry> entries(long version, List<RawEvent> events) {
        return ContractModules.events(settings.contract(), events).stream()
                .map(event -> new EventBatch.Entry(version, event));
    }
}
