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
 * The channel to one provider, kept open and funded. That is done ahead of need, so a read waits for a transaction only
 * if the provider is new, has closed the channel, or has been paid faster than a top-up commits.
 */
public final class OutgoingChannel {
    private static final Logger log = LoggerFactory.getLogger(OutgoingChannel.class);
    private static final Duration REFILL_LIMIT = Duration.ofSeconds(15);
    private static final Duration PAUSE_BETWEEN_TOP_UPS = Duration.ofSeconds(1);
    private static final Duration PAUSE_BETWEEN_CONCESSIONS = Duration.ofMinutes(10);

    private final OutgoingChannels.Ends ends;
    private final Clock clock;

    /** Shared by all who ask at once, and carried through even if they leave. */
    private final Mono<Payer> refill;

    private volatile @Nullable Payer payer;
    private volatile Amount lowWater = Amount.ZERO;
    private volatile long nextTopUpNanos = System.nanoTime();
    private volatile @Nullable String lastFailure;
    private Instant nextConcession = Instant.MIN;

    OutgoingChannel(OutgoingChannels.Ends ends, Clock clock) {
        this.ends = ends;
        this.clock = clock;
        this.refill = Mono.defer(this::findAndFund)
                .timeout(REFILL_LIMIT)
                .doOnNext(_ -> lastFailure = null)
                .doOnError(this::warn)
                .cache(_ -> Duration.ZERO, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    /** Buys one chunk. Blocks, and fails with a {@link ChannelUnavailable}. */
    public <T> T buy(Function<Purchase, T> read) {
        Payer known = payer;
        Payer first = known == null ? await(refill) : known;
        try {
            return buy(first, read);
        } catch (CannotPay | PaymentRefused trouble) {
            try {
                return buy(recover(first, trouble), read);
            } catch (CannotPay | PaymentRefused e) {
                throw new ChannelUnavailable(e);
            }
        }
    }

    private <T> T buy(Payer with, Function<Purchase, T> read) {
        try (Purchase purchase = with.begin(with.channel().terms().chunkPrice())) {
            if (isLow(with) && System.nanoTime() - nextTopUpNanos >= 0) {
                nextTopUpNanos = System.nanoTime() + PAUSE_BETWEEN_TOP_UPS.toNanos();
                refill.onErrorComplete().subscribe();
            }
            return read.apply(purchase);
        }
    }

    private Payer recover(Payer failed, RuntimeException trouble) {
        if (trouble instanceof CannotPay refusal && refusal.reason() == CannotPay.Reason.DEPOSIT) {
            lowWater = failed.channel().deposit();
        } else if (trouble instanceof CannotPay) {
            concede(failed);
        }
        return await(refill);
    }

    /**
     * A provider that will not take back its charges for wrong answers may still hold chunks that nobody else has. A new
     * payer accepts up to one window of old debt, which is a small price for the data.
     */
    private synchronized void concede(Payer failed) {
        if (failed.equals(payer) && clock.instant().isAfter(nextConcession)) {
            log.warn(
                    "Provider {} insists on charges that it did not earn; conceding one credit window",
                    ends.provider().brief());
            nextConcession = clock.instant().plus(PAUSE_BETWEEN_CONCESSIONS);
            payer = ends.payer(failed.channel());
        }
    }

    /** The payer, once its channel is open, and topped up if that is due and can be done. Empty if there is none. */
    public Mono<Payer> ready() {
        Payer known = payer;
        return known != null && !isLow(known) ? Mono.just(known) : refill.onErrorResume(_ -> Mono.justOrEmpty(payer));
    }

    public Optional<Payer> payer() {
        return Optional.ofNullable(payer);
    }

    private Mono<Payer> findAndFund() {
        return ends.find()
                .map(this::use)
                .flatMap(found -> isLow(found) ? fund(found.total()) : Mono.just(found))
                .switchIfEmpty(Mono.defer(() -> fund(Amount.ZERO)));
    }

    /** The service decides whether a top-up is due. It is asked again each time that what is left has halved. */
    private Mono<Payer> fund(Amount spent) {
        return ends.fund(spent).map(this::use).doOnNext(this::markLowWater);
    }

    private synchronized Payer use(Channel channel) {
        Payer known = payer;
        if (known != null && known.channel().id().value() >= channel.id().value()) {
            known.update(channel);
            return known;
        }
        Payer fresh = ends.payer(channel);
        markLowWater(fresh);
        payer = fresh;
        return fresh;
    }

    private void markLowWater(Payer funded) {
        lowWater = new Amount(funded.remaining().nanos() / 2);
    }

    private boolean isLow(Payer with) {
        return !with.remaining().isAbove(lowWater);
    }

    private void warn(Throwable failure) {
        if (!Objects.equals(failure.getMessage(), lastFailure)) {
            log.warn(
                    "The channel to provider {} could not be funded: {}",
                    ends.provider().brief(),
                    failure.getMessage());
        }
        lastFailure = failure.getMessage();
    }

    private static Payer await(Mono<Payer> payer) {
        return requireNonNull(payer.onErrorMap(ChannelUnavailable::new).block());
    }
}
