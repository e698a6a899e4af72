package io.shelby4j.gateway.blobstore.providers;

import static java.util.Objects.requireNonNull;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.netty.buffer.ByteBuf;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.gateway.blobstore.hedging.Hedging;
import io.shelby4j.gateway.blobstore.hedging.SlowProviderBackoff;
import io.shelby4j.gateway.blobstore.hedging.StragglerTimeout;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.payments.Payer;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.Append;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** The calls to one provider. They block, check the provider's answer, and fail with a {@link ProviderException}. */
public final class ProviderLink {
    private static final Duration READ_LIMIT = Duration.ofSeconds(10);
    private static final Duration WRITE_LIMIT = Duration.ofSeconds(30);
    /** Sealing syncs the whole slot, so its limit allows for a disk this slow. */
    private static final long SLOWEST_DISK_BYTES_PER_SECOND = 2 << 20;

    private static final BulkheadConfig BULKHEAD = BulkheadConfig.custom()
            .maxConcurrentCalls(32)
            .maxWaitDuration(Duration.ofSeconds(10))
            .build();

    private final Provider provider;
    private final ProviderClient client;
    private final OutgoingChannels outgoingChannels;
    /**
     * Reads and writes have separate breakers, because a provider with corrupt chunks can still take new ones, and a
     * full provider can still serve reads.
     */
    private final CallGuard reads;

    private final CallGuard writes;

    private final SlowProviderBackoff backoff;
    private final StragglerTimeout stragglerTimeout;

    ProviderLink(Provider provider, ProviderClient client, OutgoingChannels outgoingChannels, Hedging hedging) {
        this.backoff = hedging.newBackoff();
        this.stragglerTimeout = hedging.newStragglerTimeout();
        this.provider = provider;
        this.client = client;
        this.outgoingChannels = outgoingChannels;
        String name = provider.address().brief();
        this.reads = new CallGuard("reads from " + name, Bulkhead.of(name, BULKHEAD));
        this.writes = new CallGuard("writes to " + name, Bulkhead.of(name, BULKHEAD));
    }

    public boolean failingReads() {
        return reads.isOpen() || backoff.isAvoided();
    }

    public SlowProviderBackoff backoff() {
        return backoff;
    }

    public StragglerTimeout stragglerTimeout() {
        return stragglerTimeout;
    }

    public boolean failingWrites() {
        return writes.isOpen();
    }

    /**
     * Reads from the provider, and pays for the answer if it is correct.
     *
     * @param check turns the answer into the result, or returns nothing if the answer is wrong. It may block, since it
     *     runs outside the bulkhead.
     */
    public byte[] read(BlobRecord blob, Slot slot, ChunkRead read, Function<byte[], Optional<byte[]>> check) {
        return reads.call(() -> ProviderClient.buy(
                outgoingChannels.to(provider.address()), purchase -> read(purchase, blob, slot, read, check)));
    }

    private byte[] read(
            Payer.Purchase purchase,
            BlobRecord blob,
            Slot slot,
            ChunkRead read,
            Function<byte[], Optional<byte[]>> check) {
        SlotRef source = new SlotRef(provider.address(), blob.id(), slot);
        Mono<byte[]> request =
                purchase.send(payment -> client.read(provider.url(), source, blob.layout(), read, payment));
        try {
            byte[] result = check.apply(reads.limited(() -> requireNonNull(await(request, READ_LIMIT))))
                    .orElseThrow(() -> new ProviderException(
                            Reason.WRONG_ANSWER,
                            "wrong bytes for blob " + blob.id() + ", chunkset " + read.chunkset() + ", slot " + slot));
            purchase.accept();
            return result;
        } catch (ProviderException e) {
            if (e.reason() != Reason.UNAVAILABLE) {
                purchase.reject();
            }
            if (e.reason() == Reason.WRONG_ANSWER) {
                client.dispute(provider.url(), source, read, purchase.reference())
                        .timeout(READ_LIMIT)
                        .onErrorComplete()
                        .subscribe();
            }
            throw e;
        }
    }

    /** Sends a voucher for any amount that is owed and not yet covered by one. */
    Mono<Void> settle() {
        return Mono.justOrEmpty(outgoingChannels.to(provider.address()).payer())
                .flatMap(payer -> payer.settle(payment -> client.pay(provider.url(), provider.address(), payment)));
    }

    public Upload upload(
            Committed<BlobRecord> registration, Slot slot, AccountKey writer, long draft, Deployment deployment) {
        BlobRecord blob = registration.value();
        SlotRef target = new SlotRef(provider.address(), blob.id(), slot);
        WritePass pass = WritePass.sign(writer, deployment, target).forDraft(draft);
        return new Upload(client.writer(provider.url(), target, pass, registration.version()), blob, slot, deployment);
    }

    /** The upload of one slot of one blob to this provider. */
    public final class Upload {
        private final ProviderClient.SlotWriter writer;
        private final BlobRecord blob;
        private final Slot slot;
        private final Deployment deployment;

        private final AtomicLong acknowledged = new AtomicLong();

        /** Fails once any append has, since the provider would keep the later ones waiting for it. */
        private final Sinks.Empty<Void> broken = Sinks.empty();

        private Upload(ProviderClient.SlotWriter writer, BlobRecord blob, Slot slot, Deployment deployment) {
            this.writer = writer;
            this.blob = blob;
            this.slot = slot;
            this.deployment = deployment;
        }

        public void put(int chunkset, ByteBuf chunk) {
            writes.call(() ->
                    writes.limited(() -> Optional.ofNullable(await(writer.putChunk(chunkset, chunk), WRITE_LIMIT))));
        }

        /** Appends take no place in the bulkhead, where the later ones could keep out an earlier one that they wait for. */
        public void append(long offset, ByteBuf blocks) {
            Append append = new Append(offset, blocks.readableBytes(), Math.min(offset, acknowledged.get()));
            try {
                writes.call(() ->
                        Optional.ofNullable(await(broken.asMono().or(writer.append(append, blocks)), WRITE_LIMIT)));
                acknowledged.accumulateAndGet(append.end(), Math::max);
            } catch (RuntimeException e) {
                var _ = broken.tryEmitError(new ProviderException(
                        e instanceof ProviderException failure && failure.reason() == Reason.FULL
                                ? Reason.FULL
                                : Reason.MISMATCH,
                        "it missed another append"));
                throw e;
            }
        }

        /**
         * The receipt is checked here, since one bad signature would fail the whole commit.
         *
         * @param layout for an open blob, the one that it closes with
         */
        public SignedReceipt seal(Commitment commitment, BlobLayout layout) {
            Duration limit = WRITE_LIMIT.plusSeconds(layout.slotBytes() / SLOWEST_DISK_BYTES_PER_SECOND);
            SealRequest seal = SealRequest.of(commitment, layout, slot);
            return writes.call(() -> {
                byte[] signature = writes.limited(() -> requireNonNull(
                        await(blob.isOpen() ? writer.close(layout.size(), seal) : writer.seal(seal), limit)));
                Receipt receipt = new Receipt(
                        deployment,
                        blob.id(),
                        slot,
                        blob.isOpen() ? Receipt.sizedRoot(seal.root(), layout.size()) : seal.root());
                if (!provider.publicKey().verifies(receipt.message(), signature)) {
                    throw new ProviderException(Reason.WRONG_ANSWER, "a false receipt for blob " + blob.id());
                }
                return new SignedReceipt(slot, signature);
            });
        }
    }

    /** Retries once after a broken connection, since a pooled connection may merely have gone stale. */
    private static <T> @Nullable T await(Mono<T> request, Duration limit) {
        return request.onErrorResume(
                        error -> error instanceof ProviderException known && known.reason() == Reason.UNAVAILABLE,
                        _ -> request)
                .timeout(
                        limit,
                        Mono.error(() ->
                                new ProviderException(Reason.UNAVAILABLE, "no answer in " + limit.toSeconds() + " s")))
                .block();
    }
}
