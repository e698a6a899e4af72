package io.shelby4j.audit.own;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.OperatorPass;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.SlotRef;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import reactor.core.publisher.Mono;

/** One of this operator's providers: its account on the chain, and its disk behind the address that it has published. */
public final class OwnProvider {
    private static final int MAX_URGENT = 1000;
    private static final Duration STOCKTAKING_LIMIT = Duration.ofMinutes(30);
    private static final Duration READ_LIMIT = Duration.ofSeconds(10);
    private static final Duration ADDRESS_FRESHNESS = Duration.ofSeconds(1);

    private final AccountKey key;
    private final ShelbyAccount account;
    private final Deployment deployment;
    private final ProviderClient client;
    private final InstantSource clock;
    private final Mono<URI> url;
    private final Set<BlobId> urgent = ConcurrentHashMap.newKeySet();

    OwnProvider(AccountKey key, ShelbyContract contract, Catalog catalog, ProviderClient client, InstantSource clock) {
        this.key = key;
        this.account = contract.as(key);
        this.deployment = contract.deployment();
        this.client = client;
        this.clock = clock;
        this.url = catalog.provider(key.address())
                .map(Provider::url)
                .switchIfEmpty(
                        Mono.error(() -> new ProviderException(Reason.UNAVAILABLE, this + " is not in the catalog")))
                .cache(_ -> ADDRESS_FRESHNESS, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    public Address address() {
        return key.address();
    }

    public AccountKey key() {
        return key;
    }

    public ShelbyAccount account() {
        return account;
    }

    /**
     * Reads with a proof, and checks it. Empty if the chunk is missing or rotten, which gets it rebuilt first. Fails with a
     * {@link ProviderException} if the storage service cannot say.
     */
    public Mono<byte[]> prove(BlobRecord blob, Slot slot, ChunkRead read) {
        return disk(blob, slot)
                .flatMap(disk -> ProviderClient.patiently(disk.read(read), READ_LIMIT)
                        .onErrorComplete(OwnProvider::isDamage)
                        .filter(answer -> read.proves(answer, blob.layout(), slot, requireNonNull(blob.root())))
                        .switchIfEmpty(disk.suspect(read.chunkset())
                                .onErrorComplete()
                                .then(Mono.fromRunnable(() -> hurry(blob.id())))))
                .timeout(
                        READ_LIMIT, Mono.error(() -> new ProviderException(Reason.UNAVAILABLE, this + " is too slow")));
    }

    /** The blobs that it was asked to prove and could not, which repair takes out of this set. */
    public Set<BlobId> urgent() {
        return urgent;
    }

    private void hurry(BlobId blob) {
        if (urgent.size() < MAX_URGENT) {
            urgent.add(blob);
        }
    }

    public Mono<OperatorClient> disk(BlobRecord blob, Slot slot) {
        return url.map(at -> client.operator(at, new SlotRef(address(), blob.id(), slot), blob.layout(), this::pass));
    }

    public Mono<ProviderStatus> status() {
        return url.flatMap(at -> ProviderClient.patiently(client.status(at, address()), READ_LIMIT));
    }

    /** Without the losses of blobs with a lower id. */
    public Mono<ProviderStatus> status(long fromId) {
        return url.flatMap(at -> ProviderClient.patiently(client.status(at, address(), fromId), READ_LIMIT));
    }

    /** Its status, once it has looked for every blob that the group had by this ledger version. */
    public Mono<ProviderStatus> takeStock(GroupId group, long ledgerVersion) {
        return url.flatMap(at -> ProviderClient.patiently(
                client.takeStock(at, address(), group, ledgerVersion, pass()), STOCKTAKING_LIMIT));
    }

    private String pass() {
        return OperatorPass.sign(key, deployment, clock.instant());
    }

    private static boolean isDamage(Throwable error) {
        return error instanceof ProviderException failure
                && (failure.reason() == Reason.MISSING || failure.reason() == Reason.WRONG_ANSWER);
    }

    @Override
    public String toString() {
        return "provider " + address().brief();
    }
}
