package io.shelby4j.audit.own;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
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
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * One of this operator's providers: its account on the chain, and blocking calls to its storage service at the URL that
 * it has published.
 */
public final class OwnProvider {
    private static final int MAX_URGENT = 1000;
    private static final Duration SCAN_TIMEOUT = Duration.ofMinutes(30);
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration URL_CACHE_TIME = Duration.ofSeconds(1);

    private final AccountKey key;
    private final BlockingAccount account;
    private final Deployment deployment;
    private final ProviderClient client;
    private final InstantSource clock;
    private final Mono<URI> url;
    private final Set<BlobId> urgent = ConcurrentHashMap.newKeySet();

    OwnProvider(AccountKey key, ShelbyContract contract, Catalog catalog, ProviderClient client, InstantSource clock) {
        this.key = key;
        this.account = new BlockingAccount(contract.as(key));
        this.deployment = contract.deployment();
        this.client = client;
        this.clock = clock;
        this.url = catalog.provider(key.address())
                .map(Provider::url)
                .switchIfEmpty(
                        Mono.error(() -> new ProviderException(Reason.UNAVAILABLE, this + " is not in the catalog")))
                .cache(_ -> URL_CACHE_TIME, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    public Address address() {
        return key.address();
    }

    public AccountKey key() {
        return key;
    }

    public BlockingAccount account() {
        return account;
    }

    /**
     * Reads part of a chunk with its proof, and verifies it. If the chunk is missing or corrupt, the result is empty
     * and the blob is marked as {@link #urgent}. Throws a {@link ProviderException} if the storage service does not
     * answer.
     */
    public Optional<byte[]> prove(BlobRecord blob, Slot slot, ChunkRead read) {
        return operatorClient(blob, slot)
                .flatMap(storage -> ProviderClient.withRetryAndTimeout(storage.read(read), READ_TIMEOUT)
                        .onErrorComplete(OwnProvider::isDamage)
                        .filter(answer -> read.proves(answer, blob.layout(), slot, requireNonNull(blob.root())))
                        .switchIfEmpty(storage.checkChunk(read.chunkset())
                                .onErrorComplete()
                                .then(Mono.fromRunnable(() -> markUrgent(blob.id())))))
                .timeout(
                        READ_TIMEOUT,
                        Mono.error(() -> new ProviderException(Reason.UNAVAILABLE, this + " is too slow")))
                .blockOptional();
    }

    /**
     * Returns the live set of blobs for which {@link #prove} failed. Repair handles them first, and removes them from
     * the set.
     */
    public Set<BlobId> urgent() {
        return urgent;
    }

    private void markUrgent(BlobId blob) {
        if (urgent.size() < MAX_URGENT) {
            urgent.add(blob);
        }
    }

    public OwnSlot slot(BlobRecord blob, Slot slot) {
        return new OwnSlot(requireNonNull(operatorClient(blob, slot).block()), blob.layout());
    }

    private Mono<OperatorClient> operatorClient(BlobRecord blob, Slot slot) {
        return url.map(at -> client.operator(at, new SlotRef(address(), blob.id(), slot), blob.layout(), this::pass));
    }

    public ProviderStatus status() {
        return fetchStatus(at -> client.status(at, address()), READ_TIMEOUT);
    }

    /** Returns a status that leaves out the lost blobs whose id is below {@code fromId}. */
    public ProviderStatus status(long fromId) {
        return fetchStatus(at -> client.status(at, address(), fromId), READ_TIMEOUT);
    }

    /** Makes the provider search its volume for every blob that the group had at this ledger version, and returns its status. */
    public ProviderStatus scanForMissingSlots(GroupId group, long ledgerVersion) {
        return fetchStatus(at -> client.scanGroup(at, address(), group, ledgerVersion, pass()), SCAN_TIMEOUT);
    }

    /** Returns whether the provider's storage service answers for it. */
    public boolean isReachable() {
        try {
            status();
            return true;
        } catch (RuntimeException _) {
            return false;
        }
    }

    private ProviderStatus fetchStatus(Function<URI, Mono<ProviderStatus>> request, Duration timeout) {
        return requireNonNull(url.flatMap(at -> ProviderClient.withRetryAndTimeout(request.apply(at), timeout))
                .block());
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
