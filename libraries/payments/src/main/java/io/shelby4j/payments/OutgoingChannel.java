package io.shelby4j.payments;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.payments.Payer.Purchase;
import io.shelby4j.protocol.Amount;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * The channel to one provider, which is kept open and funded. Top-ups start before the deposit runs out, so a read
 * waits for a transaction only if the provider is new, has closed the channel, or is paid faster than a top-up commits.
 */
public final class OutgoingChannel {
    private static final Logger log = LoggerFactory.getLogger(OutgoingChannel.class);
    private static final Duration REFILL_TIMEOUT = Duration.ofSeconds(15);
    private static final Duration PAUSE_BETWEEN_TOP_UPS = Duration.ofSeconds(1);
    private static final Duration PAUSE_BETWEEN_CONCESSIONS = Duration.ofMinutes(10);

    private final OutgoingChannels.Source source;
    private final Clock clock;

    /** Finds, opens or tops up the channel. Concurrent callers share one attempt, which continues if they cancel. */
    private final Mono<Payer> refill;

    private volatile @Nullable Payer payer;
    private volatile Amount lowWater = Amount.ZERO;
    private volatile long nextTopUpNanos = System.nanoTime();
    private volatile @Nullable String lastFailure;
    private Instant nextConcession = Instant.MIN;

    OutgoingChannel(OutgoingChannels.Source source, Clock clock) {
        this.source = source;
        this.clock = clock;
        this.refill = Mono.defer(this::findAndFund)
                .timeout(REFILL_TIMEOUT)
                .doOnNext(_ -> lastFailure = null)
                .doOnError(this::warn)
                .cache(_ -> Duration.ZERO, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    /** Buys one chunk read. It blocks, and throws {@link ChannelUnavailable} if the read cannot be paid for. */
    public <T> T buy(Function<Purchase, T> read) {
        Payer known = payer;
        Payer first = known == null ? await(refill) : known;
        try {
            return buy(first, read);
        } catch (CannotPay | PaymentRefused failure) {
            try {
                return buy(recover(first, failure), read);
            } catch (CannotPay | PaymentRefused e) {
                throw new ChannelUnavailable(e);
            }
        }
    }

    private <T> T buy(Payer current, Function<Purchase, T> read) {
        try (Purchase purchase = current.begin(current.channel().terms().chunkPrice())) {
            if (isLow(current) && System.nanoTime() - nextTopUpNanos >= 0) {
                nextTopUpNanos = System.nanoTime() + PAUSE_BETWEEN_TOP_UPS.toNanos();
                refill.onErrorComplete().subscribe();
            }
            return read.apply(purchase);
        }
    }

    private Payer recover(Payer failed, RuntimeException failure) {
        if (failure instanceof CannotPay refusal && refusal.reason() == CannotPay.Reason.DEPOSIT) {
            lowWater = failed.channel().deposit();
        } else if (failure instanceof CannotPay) {
            concede(failed);
        }
        return await(refill);
    }

    /**
     * Accepts a disputed debt by starting a new {@link Payer}, which takes on up to one credit window of old charges. A
     * provider that will not cancel its charges for wrong answers may still have chunks that nobody else has, and those
     * are worth more than the window.
     */
    private synchronized void concede(Payer failed) {
        if (failed.equals(payer) && clock.instant().isAfter(nextConcession)) {
            log.warn(
                    "Provider {} insists on charges that it did not earn; conceding one credit window",
                    source.provider().brief());
            nextConcession = clock.instant().plus(PAUSE_BETWEEN_CONCESSIONS);
            payer = source.payer(failed.channel());
        }
    }

    /**
     * Returns the payer once its channel is open, and topped up if that is due and possible. The result is empty if no
     * channel could be opened.
     */
    public Mono<Payer> ready() {
        Payer known = payer;
        return known != null && !isLow(known) ? Mono.just(known) : refill.onErrorResume(_ -> Mono.justOrEmpty(payer));
    }

    public Optional<Payer> payer() {
        return Optional.ofNullable(payer);
    }

    private Mono<Payer> findAndFund() {
        return source.find()
                .map(this::use)
                .flatMap(found -> isLow(found) ? fund(found.total()) : Mono.just(found))
                .switchIfEmpty(Mono.defer(() -> fund(Amount.ZERO)));
    }

    /** The service decides whether a top-up is due. It is asked again each time the remaining deposit has halved. */
    private Mono<Payer> fund(Amount spent) {
        return source.fund(spent).map(this::use).doOnNext(this::markLowWater);
    }

    private synchronized Payer use(Channel channel) {
        Payer known = payer;
        if (known != null && known.channel().id().value() >= channel.id().value()) {
            known.update(channel);
            return known;
        }
        Payer fresh = source.payer(channel);
        markLowWater(fresh);
        payer = fresh;
        return fresh;
    }

    private void markLowWater(Payer funded) {
        lowWater = new Amount(funded.remaining().nanos() / 2);
    }

    private boolean isLow(Payer current) {
        return !current.remaining().isAbove(lowWater);
    }

    private void warn(Throwable failure) {
        if (!Objects.equals(failure.getMessage(), lastFailure)) {
            log.warn(
                    "The channel to provider {} could not be funded: {}",
                    source.provider().brief(),
                    failure.getMessage());
        }
        lastFailure = failure.getMessage();
    }

    private static Payer await(Mono<Payer> payer) {
        return requireNonNull(payer.onErrorMap(ChannelUnavailable::new).block());
    }
}
