package io.shelby4j.chain;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A view of a {@link ShelbyAccount} for sequential code on virtual threads. Each method sends the call of the same name,
 * which is documented there, and waits until it has committed. It must not be called on an event loop.
 */
public final class BlockingAccount {
    private final ShelbyAccount account;

    public BlockingAccount(ShelbyAccount account) {
        this.account = account;
    }

    public Address address() {
        return account.address();
    }

    public Committed<BlobRecord> registerBlob(String name, BlobLayout layout, @Nullable Hash root, Instant expiresAt) {
        return requireNonNull(
                account.registerBlob(name, layout, root, expiresAt).block());
    }

    public Committed<BlobId> commitBlob(BlobId blob, Hash root, List<SignedReceipt> receipts) {
        return requireNonNull(account.commitBlob(blob, root, receipts).block());
    }

    public Committed<BlobRecord> openBlob(String name, long size, Instant expiresAt) {
        return requireNonNull(account.openBlob(name, size, expiresAt).block());
    }

    public Committed<Amount> closeBlob(BlobId blob, long size, Hash root, List<SignedReceipt> receipts) {
        return requireNonNull(account.closeBlob(blob, size, root, receipts).block());
    }

    public Committed<Instant> renewBlob(String name, Instant expiresAt) {
        return requireNonNull(account.renewBlob(name, expiresAt).block());
    }

    public Committed<Amount> deleteBlob(String name) {
        return requireNonNull(account.deleteBlob(name).block());
    }

    public Committed<Integer> expireBlobs(List<BlobId> blobs) {
        return requireNonNull(account.expireBlobs(blobs).block());
    }

    public Committed<Epoch> advanceEpoch() {
        return requireNonNull(account.advanceEpoch().block());
    }

    public Committed<ProviderEntry> registerProvider(ProviderOffer offer) {
        return requireNonNull(account.registerProvider(offer).block());
    }

    public Committed<Amount> withdrawEarnings() {
        return requireNonNull(account.withdrawEarnings().block());
    }

    public Committed<Address> registerGateway() {
        return requireNonNull(account.registerGateway().block());
    }

    public Committed<Channel> openChannel(Address payee, PublicKey voucherKey, Amount deposit) {
        return requireNonNull(account.openChannel(payee, voucherKey, deposit).block());
    }

    public Committed<Channel> topUpChannel(ChannelId channel, Amount deposit) {
        return requireNonNull(account.topUpChannel(channel, deposit).block());
    }

    public Committed<Channel> redeem(SignedVoucher signed) {
        return requireNonNull(account.redeem(signed).block());
    }

    public Committed<Channel> requestClose(ChannelId channel) {
        return requireNonNull(account.requestClose(channel).block());
    }

    public Committed<Amount> closeChannel(ChannelId channel) {
        return requireNonNull(account.closeChannel(channel).block());
    }

    public Committed<List<Event>> send(Call call) {
        return requireNonNull(account.send(call).block());
    }
}
