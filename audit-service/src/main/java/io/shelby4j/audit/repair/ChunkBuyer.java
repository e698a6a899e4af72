package io.shelby4j.audit.repair;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.payments.OutgoingChannel;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import java.time.Clock;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Buys chunks for repair, at a set pace. The provider that is being repaired pays, through channels of its own. */
final class ChunkBuyer {
    private static final Duration READ_LIMIT = Duration.ofSeconds(10);
    private static final Duration SETTLE_LIMIT = Duration.ofSeconds(2);
    private static final byte[] VOUCHER_KEY_DOMAIN = "shelby4j::voucher-key::v1 repair".getBytes(US_ASCII);

    private final ProviderClient client;
    private final RateLimiter pace;
    private final Function<OwnProvider, OutgoingChannels> newPurse;
    private final Map<Address, OutgoingChannels> outgoingChannelsByProvider = new ConcurrentHashMap<>();
    private final Map<OutgoingChannel, Provider> unsettled = new ConcurrentHashMap<>();

    ChunkBuyer(
            ProviderClient client,
            RateLimiter pace,
            Deployment deployment,
            Channels channels,
            ChannelServiceClient service,
            Clock clock) {
        this.client = client;
        this.pace = pace;
        this.newPurse = buyer -> new OutgoingChannels(
                buyer.address(), () -> voucherKey(buyer), deployment, channels::open, service, clock);
    }

    /** An answer with a proof is checked, and paid for only if it is right. Fails with a {@link ProviderException}. */
    byte[] buy(RepairJob job, Slot slot, ChunkRead read) {
        for (Iterator<Provider> sellers = job.sellers(slot).iterator(); ; ) {
            try {
                return buyFrom(sellers.next(), job, slot, read);
            } catch (ProviderException e) {
                if (!sellers.hasNext()) {
                    throw e;
                }
            }
        }
    }

    private byte[] buyFrom(Provider seller, RepairJob job, Slot slot, ChunkRead read) {
        BlobRecord blob = job.blob();
        SlotRef source = new SlotRef(seller.address(), blob.id(), slot);
        OutgoingChannel outgoingChannel = outgoingChannelsByProvider
                .computeIfAbsent(job.provider().address(), _ -> newPurse.apply(job.provider()))
                .to(seller.address());
        unsettled.put(outgoingChannel, seller);
        Mono.delay(pace.book(read.answerBytes(blob.layout()))).block();
        return ProviderClient.buy(outgoingChannel, purchase -> {
            try {
                byte[] answer = requireNonNull(ProviderClient.patiently(
                                purchase.send(
                                        payment -> client.read(seller.url(), source, blob.layout(), read, payment)),
                                READ_LIMIT)
                        .block());
                if (read.proved() && !read.proves(answer, blob.layout(), slot, requireNonNull(blob.root()))) {
                    purchase.reject();
                    // This also tells an honest seller that its disk has rotted.
                    client.dispute(seller.url(), source, read, purchase.reference())
                            .timeout(READ_LIMIT)
                            .onErrorComplete()
                            .block();
                    throw new ProviderException(Reason.WRONG_ANSWER, "its proof is wrong");
                }
                purchase.accept();
                return answer;
            } catch (ProviderException e) {
                if (e.reason() != Reason.UNAVAILABLE) {
                    purchase.reject();
                }
                throw e;
            }
        });
    }

    /** Sends vouchers for what the last reads left owing. Those that do not arrive are sent again the next time. */
    void settle() {
        Flux.fromIterable(Map.copyOf(unsettled).entrySet())
                .flatMap(debt -> Mono.justOrEmpty(debt.getKey().payer())
                        .flatMap(payer -> payer.settle(payment -> client.pay(
                                debt.getValue().url(), debt.getValue().address(), payment)))
                        .timeout(SETTLE_LIMIT)
                        .doOnSuccess(_ -> unsettled.remove(debt.getKey()))
                        .onErrorComplete())
                .blockLast();
    }

    /** The same after a restart, which so takes up the same channels. The signature is never shown. */
    private static AccountKey voucherKey(OwnProvider buyer) {
        return AccountKey.fromSeed(Sha3.of(buyer.key().sign(VOUCHER_KEY_DOMAIN)));
    }
}
