package io.shelby4j.chain.aptos;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.move.Bytes;
import java.time.Duration;
import java.time.Instant;
import reactor.core.publisher.Mono;

/**
 * Submits one signed transaction, and tracks it until it has either committed or expired.
 *
 * <p>The same bytes may be sent any number of times, since the chain accepts each nonce once. Signing the call again
 * while the first transaction could still commit might apply it twice. So once a node may have received the bytes, only
 * two results end the tracking: the transaction is in the ledger, or it is absent from a ledger whose time has passed
 * its expiry.
 */
final class TransactionTracker {
    /**
     * Longer than a transaction's lifetime, so that it is reached only if the chain has halted or the node is
     * unreachable.
     */
    private static final Duration TIMEOUT = Duration.ofSeconds(60);

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int RETRIES_WHEN_BUSY = 20;

    private final AptosNode node;
    private final byte[] bytes;
    private final Bytes hash;
    private final Instant expiry;
    private volatile boolean mayHaveArrived;

    TransactionTracker(AptosNode node, SignedTransaction transaction) {
        this.node = node;
        this.bytes = transaction.encode();
        this.hash = transaction.hash();
        this.expiry = Instant.ofEpochSecond(transaction.raw().expirationSeconds());
    }

    /** Completes empty if the transaction has expired and can never commit. */
    Mono<Executed> run() {
        return node.submit(bytes)
                .retryWhen(Backoff.retry(
                        RETRIES_WHEN_BUSY, error -> error instanceof NodeRefusal refusal && refusal.busy()))
                .then(Mono.fromRunnable(() -> mayHaveArrived = true))
                .onErrorResume(this::firstSubmissionFailed)
                .then(Mono.defer(() -> mayHaveArrived ? follow() : Mono.empty()));
    }

    private <T> Mono<T> firstSubmissionFailed(Throwable error) {
        if (error instanceof NodeRefusal refusal && (refusal.busy() || refusal.status() < 500)) {
            // The HTTP client resends a request when it finds its connection closed, so the nonce may have been used by
            // this same transaction.
            mayHaveArrived = refusal.names("NONCE_");
            return mayHaveArrived || refusal.names("TRANSACTION_EXPIR") ? Mono.empty() : Mono.error(error);
        }
        mayHaveArrived = Backoff.isTransient(error);
        return mayHaveArrived ? Mono.empty() : Mono.error(error);
    }

    private Mono<Executed> follow() {
        return finalLookup()
                .retryWhen(Backoff.retry(Integer.MAX_VALUE, Backoff::isTransient))
                .repeatWhenEmpty(misses -> misses.delayElements(PAUSE))
                .timeout(TIMEOUT)
                .onErrorMap(error -> new ChainException(
                        "could not learn whether transaction " + hash + " committed; look it up before trying again",
                        error))
                .flatMap(last -> Mono.justOrEmpty(last.executed()));
    }

    /** Returns a look-up whose result is final, or completes empty while the transaction may still commit. */
    private Mono<AptosNode.Lookup> finalLookup() {
        return node.lookUp(hash).flatMap(found -> {
            if (found.executed().isPresent()) {
                return Mono.just(found);
            }
            return found.pending() ? Mono.empty() : handleNotFound();
        });
    }

    /**
     * Handles a transaction that the node does not know. The ledger's time is read before the second look-up, so that a
     * commit just before the expiry is not missed.
     */
    private Mono<AptosNode.Lookup> handleNotFound() {
        return node.head().flatMap(head -> {
            if (head.time().isBefore(expiry)) {
                return node.submit(bytes)
                        .onErrorComplete(error -> error instanceof NodeRefusal refusal && refusal.status() == 400)
                        .then(Mono.empty());
            }
            return node.lookUp(hash)
                    .filter(found -> found.executed().isPresent()
                            || (!found.pending()
                                    && !found.asOf().orElse(head.time()).isBefore(expiry)));
        });
    }
}
