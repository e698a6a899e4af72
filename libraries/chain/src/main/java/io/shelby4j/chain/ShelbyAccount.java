package io.shelby4j.chain;

import io.shelby4j.chain.aptos.NodeRefusal;
import io.shelby4j.chain.aptos.Sender;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.BlobMetadata.BlobDeletedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpirationExtendedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpiredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobRegisteredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobWrittenEvent;
import io.shelby4j.chain.contract.BlobMetadata.CommitBlob;
import io.shelby4j.chain.contract.BlobMetadata.DeleteBlob;
import io.shelby4j.chain.contract.BlobMetadata.ExpireBlobs;
import io.shelby4j.chain.contract.BlobMetadata.RegisterBlob;
import io.shelby4j.chain.contract.BlobMetadata.RenewBlob;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.contract.Earnings;
import io.shelby4j.chain.contract.Earnings.EarningsWithdrawnEvent;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.EpochChangedEvent;
import io.shelby4j.chain.contract.GatewayRegistry;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.chain.contract.PaymentChannels;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.PaymentChannels.ChannelChangedEvent;
import io.shelby4j.chain.contract.PaymentChannels.ChannelClosedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Encoding;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Sends contract calls from one account, with any number in flight at once. Each subscription sends the call once, and
 * completes when it has committed. Cancelling a subscription does not withdraw the transaction.
 */
public final class ShelbyAccount {
    private final ShelbyContract contract;
    private final AccountKey key;
    private final Sender sender;

    ShelbyAccount(ShelbyContract contract, AccountKey key) {
        this.contract = contract;
        this.key = key;
        this.sender = new Sender(contract.node(), key);
    }

    public Address address() {
        return key.address();
    }

    /** Pays for the blob until {@code expiresAt}. Without a root, the owner supplies it at the commit. */
    public Mono<Committed<BlobRecord>> registerBlob(
            String name, BlobLayout layout, @Nullable Hash root, Instant expiresAt) {
        Bytes commitment = root == null ? Bytes.EMPTY : Bytes.of(root.toBytes());
        byte encoding = (byte) layout.encoding().code();
        RegisterBlob call =
                new RegisterBlob(name, expiresAt, commitment, layout.chunksets(), layout.size(), (byte) 0, encoding);
        return register(call, layout, expiresAt);
    }

    private Mono<Committed<BlobRecord>> register(Call call, BlobLayout layout, Instant expiresAt) {
        return send(call, BlobRegisteredEvent.class)
                .map(done -> done.map(event -> event.blob().toRecord()))
                .onErrorResume(
                        ContractAbort.is(ContractError.INSUFFICIENT_FUNDS),
                        error -> explainPrice(layout, expiresAt, error));
    }

    /** Commits a blob. The sender must be its owner, or a registered gateway if the blob was registered with its root. */
    public Mono<Committed<BlobId>> commitBlob(BlobId blob, Hash root, List<SignedReceipt> receipts) {
        CommitBlob call = new CommitBlob(
                blob.value(),
                Bytes.of(root.toBytes()),
                SignedReceipt.slots(receipts),
                SignedReceipt.signatures(receipts));
        return send(call, BlobWrittenEvent.class).map(done -> done.map(BlobWrittenEvent::id));
    }

    /** Registers an open blob, and pays for {@code size} bytes until {@code expiresAt}. */
    public Mono<Committed<BlobRecord>> openBlob(String name, long size, Instant expiresAt) {
        return register(
                new BlobMetadata.OpenBlob(name, expiresAt, size), new BlobLayout(size, Encoding.APPENDABLE), expiresAt);
    }

    /** Commits the first {@code size} bytes of an open blob, and returns the refund for the rest. */
    public Mono<Committed<Amount>> closeBlob(BlobId blob, long size, Hash root, List<SignedReceipt> receipts) {
        Call call = new BlobMetadata.CloseBlob(
                blob.value(),
                size,
                Bytes.of(root.toBytes()),
                SignedReceipt.slots(receipts),
                SignedReceipt.signatures(receipts));
        return send(call, BlobMetadata.BlobClosedEvent.class)
                .map(done -> done.map(BlobMetadata.BlobClosedEvent::refund));
    }

    /**
     * Extends a blob's expiry. Renewing to the same expiry is free and changes nothing, so a renewal is safe to repeat.
     */
    public Mono<Committed<Instant>> renewBlob(String name, Instant expiresAt) {
        return send(new RenewBlob(name, expiresAt), BlobExpirationExtendedEvent.class)
                .map(done -> done.map(BlobExpirationExtendedEvent::expiresAt));
    }

    /**
     * Deletes a blob, and returns the refund. That is the unearned part of the fee, or all of it if the blob was never
     * committed.
     */
    public Mono<Committed<Amount>> deleteBlob(String name) {
        return send(new DeleteBlob(name), BlobDeletedEvent.class).map(done -> done.map(BlobDeletedEvent::refund));
    }

    /** Removes the listed blobs that have expired or were abandoned, whoever owns them, and returns their number. */
    public Mono<Committed<Integer>> expireBlobs(List<BlobId> blobs) {
        return Flux.fromIterable(blobs)
                .map(BlobId::value)
                .buffer(BlobMetadata.SAFE_BATCH)
                .concatMap(ids -> send(new ExpireBlobs(ids)))
                .map(done -> done.map(
                        events -> (int) only(BlobExpiredEvent.class, events).count()))
                .reduce(
                        new Committed<>(0, 0),
                        (sum, done) -> new Committed<>(sum.value() + done.value(), done.version()));
    }

    /**
     * Registers the account as a provider and pays the stake, or updates its URL and capacity. Sends nothing if they
     * are unchanged.
     */
    public Mono<Committed<ProviderEntry>> registerProvider(ProviderOffer offer) {
        String url = offer.url().toString();
        Mono<?> register = send(new Membership.RegisterProvider(
                Bytes.of(key.publicKey().toBytes()), url, offer.failureDomain(), offer.capacityBytes()));
        return contract.provider(address())
                .<Mono<?>>map(entry -> entry.url().equals(url) && entry.capacity() == offer.capacityBytes()
                        ? Mono.empty()
                        : send(new Membership.UpdateProvider(url, offer.capacityBytes())))
                .defaultIfEmpty(register)
                .flatMap(change -> change)
                .then(atHead(contract.provider(address())));
    }

    /** Withdraws the account's storage and audit rewards, and returns the amount. */
    public Mono<Committed<Amount>> withdrawEarnings() {
        return send(new Earnings.WithdrawEarnings(), EarningsWithdrawnEvent.class)
                .map(done -> done.map(EarningsWithdrawnEvent::amount));
    }

    /** Advances the epoch by one step. Anyone may call it. */
    public Mono<Committed<Epoch>> advanceEpoch() {
        return send(new Epochs.AdvanceEpoch(), EpochChangedEvent.class).map(done -> done.map(EpochChangedEvent::epoch));
    }

    /** Sends nothing if the account is a gateway already. */
    public Mono<Committed<Address>> registerGateway() {
        return contract.view(new GatewayRegistry.IsGateway(address()))
                .filter(registered -> !registered)
                .flatMap(_ -> send(new GatewayRegistry.RegisterGateway()))
                .then(atHead(Mono.just(address())));
    }

    /**
     * Opens a channel. Whoever has the private key of {@code voucherKey} can spend the deposit, but only on this payee.
     */
    public Mono<Committed<Channel>> openChannel(Address payee, PublicKey voucherKey, Amount deposit) {
        return changeChannel(new PaymentChannels.OpenChannel(payee, Bytes.of(voucherKey.toBytes()), deposit.nanos()));
    }

    /** Raises the deposit to this total, so a top-up may be repeated. */
    public Mono<Committed<Channel>> topUpChannel(ChannelId channel, Amount deposit) {
        return changeChannel(new PaymentChannels.TopUp(channel.value(), deposit.nanos()));
    }

    /**
     * Redeems a voucher. The sender must be the payee, and is paid the voucher's total less what it has redeemed
     * before.
     */
    public Mono<Committed<Channel>> redeem(SignedVoucher signed) {
        return changeChannel(new PaymentChannels.Redeem(
                signed.voucher().channel().value(), signed.total().nanos(), signed.signature()));
    }

    /** Starts the notice period, during which the payee can still redeem. The sender must be the payer. */
    public Mono<Committed<Channel>> requestClose(ChannelId channel) {
        return changeChannel(new PaymentChannels.RequestClose(channel.value()));
    }

    /**
     * Closes a channel, and returns the payer's refund. The payee may do so at any time, and the payer after the notice
     * period.
     */
    public Mono<Committed<Amount>> closeChannel(ChannelId channel) {
        return send(new PaymentChannels.CloseChannel(channel.value()), ChannelClosedEvent.class)
                .map(done -> done.map(ChannelClosedEvent::refund));
    }

    private Mono<Committed<Channel>> changeChannel(Call call) {
        return send(call, ChannelChangedEvent.class).map(done -> done.map(ChannelChangedEvent::channel));
    }

    /** Sends any call, and returns the contract's events. Fails with {@link ContractAbort} if the contract refuses. */
    public Mono<Committed<List<Event>>> send(Call call) {
        Address publisher = contract.deployment().contract();
        MoveFunction function = MoveFunction.of(call.getClass());
        return Mono.defer(() -> sender.send(function.encode(publisher, call)))
                .onErrorMap(
                        error -> error instanceof NodeRefusal refusal
                                && refusal.names("INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE"),
                        error -> new ChainException(
                                "account " + address() + " holds too little APT to pay for gas; fund it and try again"
                                        + " (INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE)",
                                error))
                .map(executed -> {
                    if (!executed.success()) {
                        throw contract.abortIn(executed.vmStatus())
                                .orElseGet(() -> new ChainException(function + " failed: " + executed.vmStatus()));
                    }
                    return new Committed<>(ContractModules.events(publisher, executed.events()), executed.version());
                });
    }

    private <E extends Event> Mono<Committed<E>> send(Call call, Class<E> result) {
        return send(call)
                .map(done -> done.map(events -> only(result, events)
                        .findFirst()
                        .orElseThrow(() -> new ChainException("the contract emitted no " + result.getSimpleName()
                                + "; is it the version that this client was built for?"))));
    }

    private <T> Mono<Committed<T>> atHead(Mono<T> value) {
        return value.zipWhen(_ -> contract.node().head(), (seen, head) -> new Committed<>(seen, head.version()));
    }

    private <T> Mono<T> explainPrice(BlobLayout layout, Instant expiresAt, Throwable original) {
        Mono<Amount> fee = contract.now().flatMap(now -> contract.storageFee(layout, Duration.between(now, expiresAt)));
        return Mono.<Amount, Amount, Throwable>zip(
                        contract.balance(address()),
                        fee,
                        (held, price) -> new ContractAbort(
                                ContractError.INSUFFICIENT_FUNDS,
                                "account %s holds %s; storing %,d bytes until %s costs %s"
                                        .formatted(address().brief(), held, layout.size(), expiresAt, price)))
                .onErrorReturn(original)
                .flatMap(Mono::error);
    }

    private static <E> Stream<E> only(Class<E> type, List<Event> events) {
        return events.stream().filter(type::isInstance).map(type::cast);
    }
}
