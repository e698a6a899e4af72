package io.shelby4j.chain.aptos;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.move.Bytes;
import java.time.Duration;
import java.time.Instant;
import reactor.core.publisher.Mono;

/**
 * Follows one signed transaction to its end.
 *
 * <p>The same bytes may be sent any number of times, since the chain applies a nonce once. The danger is signing the
 * call anew while the first might still commit. So once a node may have seen the bytes, only two things end the
 * delivery: the transaction in the ledger, or its absence from a ledger whose clock has passed its expiry.
 */
final class Delivery {
    /** Longer than a transaction lives, so that only a halted chain or an absent node uses it up. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int RETRIES_WHEN_BUSY = 20;

    private final AptosNode node;
    private final byte[] bytes;
    private final Bytes hash;
    private final Instant expiry;
    private volatile boolean mayHaveArrived;

    Delivery(AptosNode node, SignedTransaction transaction) {
        this.node = node;
        this.bytes = transaction.encode();
        this.hash = transaction.hash();
        this.expiry = Instant.ofEpochSecond(transaction.raw().expirationSeconds());
    }

    /** Empty if the transaction has expired and can never commit. */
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
            // The HTTP client itself sends again on a connection that it found closed, so this can be our own nonce.
            mayHaveArrived = refusal.names("NONCE_");
            return mayHaveArrived || refusal.names("TRANSACTION_EXPIR") ? Mono.empty() : Mono.error(error);
        }
        mayHaveArrived = Backoff.passing(error);
        return mayHaveArrived ? Mono.empty() : Mono.error(error);
    }

    private Mono<Executed> follow() {
        return look().retryWhen(Backoff.retry(Integer.MAX_VALUE, Backoff::passing))
                .repeatWhenEmpty(misses -> misses.delayElements(PAUSE))
                .timeout(PATIENCE)
                .onErrorMap(error -> new ChainException(
                        "could not learn whether transaction " + hash + " committed; look it up before trying again",
                        error))
                .flatMap(last -> Mono.justOrEmpty(last.executed()));
    }

    /** The look-up that settles the matter, or empty while it is open. */
    private Mono<AptosNode.Lookup> look() {
        return node.lookUp(hash).flatMap(found -> {
            if (found.executed().isPresent()) {
                return Mono.just(found);
            }
            return found.pending() ? Mono.empty() : missing();
        });
    }

    /** The clock is read before the second look-up, so that a commit just before the expiry is not missed. */
    private Mono<AptosNode.Lookup> missing() {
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
