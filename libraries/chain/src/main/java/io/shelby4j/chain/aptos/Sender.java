package io.shelby4j.chain.aptos;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/** Sends one account's calls as orderless transactions, any number at a time. A call takes effect at most once. */
public final class Sender {
    private static final Duration LIFETIME = Duration.ofSeconds(30);
    private static final Duration PRICE_LIFETIME = Duration.ofSeconds(10);
    private static final int MAX_SIGNINGS = 4;
    /**
     * Enough gas for a few new storage slots. An account must hold the limit times the price, but pays only for the gas
     * used.
     */
    private static final long MIN_GAS_LIMIT = 20_000;

    private static final long MAX_GAS_LIMIT = 2_000_000;
    private static final long UNUSED_SEQUENCE_NUMBER = -1;
    private static final Bytes NO_SIGNATURE = Bytes.of(new byte[64]);

    private final AptosNode node;
    private final AccountKey key;
    private final SecureRandom nonces = new SecureRandom();
    private final Mono<Long> gasPrice;
    private final Map<GasClass, Mono<Long>> gasLimits = new ConcurrentHashMap<>();

    public Sender(AptosNode node, AccountKey key) {
        this.node = node;
        this.key = key;
        this.gasPrice = cached(node.gasPrice(), PRICE_LIFETIME);
    }

    /** Sends a call, and returns the committed transaction, whether it succeeded or failed. */
    public Mono<Executed> send(EntryFunction function) {
        return Mono.defer(() -> {
            GasClass gasClass = GasClass.of(function);
            return attempt(function, gasClass, node.recentTime(), MAX_SIGNINGS);
        });
    }

    /** Signs a new transaction only when the previous one is known to have had no effect. */
    private Mono<Executed> attempt(EntryFunction function, GasClass gasClass, Mono<Instant> time, int signingsLeft) {
        Mono<Executed> again = Mono.defer(() -> signingsLeft > 1
                ? attempt(function, gasClass, node.head().map(LedgerHead::time), signingsLeft - 1)
                : Mono.error(new ChainException(function.function()
                        + " took no effect: its transactions kept expiring or running out of gas; try again later")));
        return gasLimits
                .computeIfAbsent(gasClass, _ -> cached(estimateLimit(function), Duration.ofHours(1)))
                .flatMap(limit -> build(function, limit, time))
                .flatMap(raw -> new TransactionTracker(node, raw.sign(key)).run())
                .filter(executed -> !ranOutOfGas(gasClass, executed))
                .switchIfEmpty(again);
    }

    private boolean ranOutOfGas(GasClass gasClass, Executed executed) {
        boolean ranOut = !executed.success() && executed.vmStatus().matches("(?i)out.of.gas.*");
        if (ranOut) {
            gasLimits.put(gasClass, Mono.just(Math.min(MAX_GAS_LIMIT, 4 * executed.gasUsed())));
        }
        return ranOut;
    }

    /**
     * Estimates a gas limit by simulation. A simulated call that aborts uses little gas, so the limit has a minimum.
     */
    private Mono<Long> estimateLimit(EntryFunction function) {
        return build(function, MAX_GAS_LIMIT, node.head().map(LedgerHead::time))
                .flatMap(raw -> node.simulate(new SignedTransaction(raw, key.publicKey(), NO_SIGNATURE)))
                .map(simulated -> Math.clamp(2 * simulated.gasUsed(), MIN_GAS_LIMIT, MAX_GAS_LIMIT));
    }

    /** The expiry is set by the ledger's clock, so a wrong clock on this machine does no harm. */
    private Mono<RawTransaction> build(EntryFunction function, long gasLimit, Mono<Instant> time) {
        return gasPrice.flatMap(price -> time.map(now -> new RawTransaction(
                key.address(),
                UNUSED_SEQUENCE_NUMBER,
                OptionalLong.of(nonces.nextLong()),
                function,
                gasLimit,
                price,
                now.plus(LIFETIME).getEpochSecond(),
                node.chainId())));
    }

    private static <T> Mono<T> cached(Mono<T> source, Duration lifetime) {
        return source.cache(_ -> lifetime, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    /** Calls of one function whose arguments are within a factor of two in size share a gas limit. */
    private record GasClass(String function, int sizeClass) {
        static GasClass of(EntryFunction function) {
            int bytes = function.arguments().stream().mapToInt(Bytes::length).sum();
            if (bytes > SignedTransaction.MAX_BYTES) {
                throw new ChainException("EXCEEDED_MAX_TRANSACTION_SIZE: the arguments of " + function.function()
                        + " take " + bytes + " bytes, and a transaction holds 64 KiB; send fewer at a time");
            }
            return new GasClass(function.id(), Integer.highestOneBit(bytes >> 8));
        }
    }
}
