package io.shelby4j.chain;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.PaymentChannels;
import io.shelby4j.chain.contract.PlacementGroupRegistry;
import io.shelby4j.chain.contract.ReadTerms;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A view of a {@link ShelbyContract} for sequential code on virtual threads. Each method waits for the method of the same
 * name, which is documented there. It must not be called on an event loop.
 */
public final class BlockingContract {
    private final ShelbyContract contract;

    public BlockingContract(ShelbyContract contract) {
        this.contract = contract;
    }

    /** Asks a node which chain it serves, as {@link AptosNode#chainIdAt} does. */
    public static int chainIdAt(URI nodeUrl, @Nullable String apiKey) {
        return requireNonNull(AptosNode.chainIdAt(nodeUrl, apiKey).block());
    }

    /** Callers should keep the result, because it caches gas estimates. */
    public BlockingAccount as(AccountKey key) {
        return new BlockingAccount(contract.as(key));
    }

    public Deployment deployment() {
        return contract.deployment();
    }

    /** Returns the ledger's latest version and time. */
    public LedgerHead head() {
        return requireNonNull(contract.node().head().block());
    }

    public Instant now() {
        return requireNonNull(contract.now().block());
    }

    public Config.Settings config() {
        return requireNonNull(contract.config().block());
    }

    public boolean openBlobsEnabled() {
        return requireNonNull(contract.openBlobsEnabled().block());
    }

    public Amount balance(Address owner) {
        return requireNonNull(contract.balance(owner).block());
    }

    public long gasBalance(Address owner) {
        return requireNonNull(contract.gasBalance(owner).block());
    }

    public Amount storageFee(BlobLayout layout, Duration duration) {
        return requireNonNull(contract.storageFee(layout, duration).block());
    }

    public Optional<BlobRecord> blob(Address owner, String name) {
        return contract.blob(owner, name).blockOptional();
    }

    public Optional<BlobRecord> blob(BlobId id) {
        return contract.blob(id).blockOptional();
    }

    public Optional<ProviderEntry> provider(Address account) {
        return contract.provider(account).blockOptional();
    }

    public Optional<PlacementGroupRegistry.Group> group(GroupId id) {
        return contract.group(id).blockOptional();
    }

    public ReadTerms.Terms readTerms() {
        return requireNonNull(contract.readTerms().block());
    }

    public AuditPolicy auditPolicy() {
        return requireNonNull(contract.auditPolicy().block());
    }

    public Optional<PaymentChannels.Channel> channel(ChannelId id) {
        return contract.channel(id).blockOptional();
    }

    public Optional<PaymentChannels.Channel> channel(Address payer, Address payee, PublicKey voucherKey) {
        return contract.channel(payer, payee, voucherKey).blockOptional();
    }

    public <R> R view(View<R> view) {
        return requireNonNull(contract.view(view).block());
    }

    /** Funds an account on a test network, as {@link Faucet#fund} does. */
    public long fund(URI faucetUrl, Address account, Amount dollars) {
        return requireNonNull(Faucet.fund(faucetUrl, contract, account, dollars).block());
    }
}
