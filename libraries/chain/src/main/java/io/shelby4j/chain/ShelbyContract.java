package io.shelby4j.chain;

import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.aptos.NodeRefusal;
import io.shelby4j.chain.contract.AuditTerms;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.Coin;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.Features;
import io.shelby4j.chain.contract.PaymentChannels;
import io.shelby4j.chain.contract.PlacementGroupRegistry;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.contract.ReadTerms;
import io.shelby4j.chain.contract.StorageProviderRegistry;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.MoveFunction;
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
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Reads the contract's current state from a node. No request is sent until a result is subscribed to. */
public final class ShelbyContract implements AutoCloseable {
    private final ChainSettings settings;
    private final AptosNode node;
    private final Mono<Asset> asset;

    private ShelbyContract(ChainSettings settings) {
        this.settings = settings;
        this.node = new AptosNode(settings.nodeUrl(), settings.chainId(), settings.apiKey());
        this.asset = config().map(Config.Settings::asset)
                .cache(_ -> Duration.ofDays(1), _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    public static ShelbyContract connect(ChainSettings settings) {
        return new ShelbyContract(settings);
    }

    /** Returns a sender for this account. Callers should keep it, because it caches gas estimates. */
    public ShelbyAccount as(AccountKey key) {
        return new ShelbyAccount(this, key);
    }

    public Deployment deployment() {
        return settings.deployment();
    }

    public AptosNode node() {
        return node;
    }

    /** The ledger's time, by which blobs expire. */
    public Mono<Instant> now() {
        return node.head().map(LedgerHead::time);
    }

    public Mono<Config.Settings> config() {
        return view(new Config.GetSettings());
    }

    /** The contract of release 0.1.0 has no such view, and so no open blobs. */
    public Mono<Boolean> openBlobsEnabled() {
        return view(new Features.OpenBlobsEnabled())
                .onErrorReturn(
                        error -> error instanceof NodeRefusal refusal
                                && (refusal.status() == 400 || refusal.status() == 404),
                        false);
    }

    /** Returns the account's balance of the payment asset. */
    public Mono<Amount> balance(Address owner) {
        return asset.flatMap(payment -> view(new PrimaryFungibleStore.Balance(owner, payment)))
                .map(Amount::new);
    }

    /** Returns the account's balance of APT in octas. One APT is 10^8 octas. */
    public Mono<Long> gasBalance(Address owner) {
        return view(new Coin.Balance(owner));
    }

    public Mono<Amount> storageFee(BlobLayout layout, Duration duration) {
        return view(new BlobMetadata.GetStorageFee(
                layout.size(), (byte) layout.encoding().code(), duration));
    }

    /** Completes empty if there is no such blob. The chain keeps no record of deleted or expired blobs. */
    public Mono<BlobRecord> blob(Address owner, String name) {
        return find(new BlobMetadata.FindBlob(owner, name)).map(BlobMetadata.Blob::toRecord);
    }

    public Mono<BlobRecord> blob(BlobId id) {
        return find(new BlobMetadata.GetBlob(id.value())).map(BlobMetadata.Blob::toRecord);
    }

    /** Completes empty if the account is not a provider. */
    public Mono<ProviderEntry> provider(Address account) {
        return find(new StorageProviderRegistry.GetProvider(account));
    }

    /** Completes empty if the group was never formed, or has been dissolved. */
    public Mono<PlacementGroupRegistry.Group> group(GroupId id) {
        return find(new PlacementGroupRegistry.GetGroup(id.value()));
    }

    /** The terms that a channel opened now would get. */
    public Mono<ReadTerms.Terms> readTerms() {
        return view(new ReadTerms.GetTerms());
    }

    public Mono<AuditPolicy> auditPolicy() {
        return view(new AuditTerms.GetTerms()).map(AuditTerms.Terms::toPolicy);
    }

    /** Completes empty if the channel never existed, or has been closed. */
    public Mono<PaymentChannels.Channel> channel(ChannelId id) {
        return find(new PaymentChannels.GetChannel(id.value()));
    }

    /** Finds the channel with this payer, payee and key that is neither closing nor closed. There is at most one. */
    public Mono<PaymentChannels.Channel> channel(Address payer, Address payee, PublicKey voucherKey) {
        return find(new PaymentChannels.FindChannel(payer, payee, Bytes.of(voucherKey.toBytes())));
    }

    @SuppressWarnings("unchecked")
    public <R> Mono<R> view(View<R> view) {
        MoveFunction function = MoveFunction.of(view.getClass());
        return Mono.defer(() -> node.view(function.encode(settings.contract(), view)))
                .map(values -> (R) function.result().orElseThrow().fromJson(values.path(0)))
                .onErrorMap(
                        NodeRefusal.class,
                        refusal -> abortIn(String.valueOf(refusal.getMessage())).orElse(refusal));
    }

    @Override
    public void close() {
        node.close();
    }

    Optional<ChainException> abortIn(String vmStatus) {
        return ContractError.in(vmStatus, settings.contract()).map(ContractAbort::new);
    }

    private <R> Mono<R> find(View<Optional<R>> view) {
        return view(view).flatMap(Mono::justOrEmpty);
    }
}
