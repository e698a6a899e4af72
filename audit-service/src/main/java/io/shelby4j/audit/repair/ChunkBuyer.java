package io.shelby4j.audit.repair;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.host.Parallel;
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
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Buys chunks for repair from other providers, within a rate limit. The provider that is being repaired pays, through
 * its own channels.
 */
final class ChunkBuyer {
    private static final int MAX_CONCURRENT_SETTLEMENTS = 256;
    private static final byte[] VOUCHER_KEY_DOMAIN = "shelby4j::voucher-key::v1 repair".getBytes(US_ASCII);

    private final RemoteProviders providers;
    private final RateLimiter rateLimiter;
    private final Function<OwnProvider, OutgoingChannels> newChannels;
    private final Map<Address, OutgoingChannels> channelsByBuyer = new ConcurrentHashMap<>();
    private final Map<OutgoingChannel, Provider> unsettled = new ConcurrentHashMap<>();

    ChunkBuyer(
            RemoteProviders providers,
            RateLimiter rateLimiter,
            Deployment deployment,
            Channels channels,
            ChannelServiceClient service,
            Clock clock) {
        this.providers = providers;
        this.rateLimiter = rateLimiter;
        this.newChannels = buyer -> new OutgoingChannels(
                buyer.address(), () -> voucherKey(buyer), deployment, channels::open, service, clock);
    }

    /**
     * Tries each provider that may have the slot. An answer with a proof is verified, and is paid for only if it is
     * correct. Throws the last provider's {@link ProviderException} if all fail.
     */
    byte[] buy(RepairJob job, Slot slot, ChunkRead read) {
        for (Iterator<Provider> sellers = job.sellers(slot).iterator(); ; ) {
            try {
                return buyFrom(sellers.next(), job.provider(), job.blob(), slot, read);
            } catch (ProviderException e) {
                if (!sellers.hasNext()) {
                    throw e;
                }
            }
        }
    }

    byte[] buyFrom(Provider seller, OwnProvider buyer, BlobRecord blob, Slot slot, ChunkRead read) {
        SlotRef source = new SlotRef(seller.address(), blob.id(), slot);
        OutgoingChannel channel = channelsByBuyer
                .computeIfAbsent(buyer.address(), _ -> newChannels.apply(buyer))
                .to(seller.address());
        unsettled.put(channel, seller);
        rateLimiter.acquire(read.answerBytes(blob.layout()));
        return ProviderClient.buy(channel, purchase -> {
            try {
                byte[] answer = providers.read(seller, source, blob.layout(), read, purchase);
                if (read.proved() && !read.proves(answer, blob.layout(), slot, requireNonNull(blob.root()))) {
                    purchase.reject();
                    // The dispute also tells an honest seller that its stored chunk is corrupt.
                    providers.dispute(seller, source, read, purchase);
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

    /**
     * Sends vouchers for what is still owed for recent reads. A voucher that does not arrive is sent again by the next
     * call.
     */
    void settle() {
        Parallel.forEach(Map.copyOf(unsettled).entrySet(), MAX_CONCURRENT_SETTLEMENTS, debt -> {
            OutgoingChannel channel = debt.getKey();
            if (channel.payer()
                    .map(payer -> providers.settle(debt.getValue(), payer))
                    .orElse(true)) {
                unsettled.remove(channel);
            }
        });
    }

    /**
     * Derives the voucher key from the provider's key, so that the same channels are used after a restart. The
     * signature that seeds the key is never revealed.
     */
    private static AccountKey voucherKey(OwnProvider buyer) {
        return AccountKey.fromSeed(Sha3.of(buyer.key().sign(VOUCHER_KEY_DOMAIN)));
    }
}
