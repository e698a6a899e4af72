package io.shelby4j.testkit;

import static io.shelby4j.testkit.TestChain.await;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.coding.Hash;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.api.Faults;
import io.shelby4j.localnet.api.StreamServer;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import java.net.URI;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * A localnet in this JVM, a client of it, and providers that are registered but have no storage service. Its methods
 * block.
 */
public final class TestChain implements AutoCloseable {
    public static final BlobLayout SMALL = new BlobLayout(1000, Encoding.COMPACT);
    public static final Hash ROOT = Hash.fromHex("ab".repeat(Hash.BYTES));

    private final TestClock clock = new TestClock();
    private final AccountKey admin = AccountKey.generate(new SecureRandom());
    private final Map<String, Object> settings = new HashMap<>();
    private final Map<Address, AccountKey> providers = new LinkedHashMap<>();
    private final ShelbyContract contract;
    private ServiceHost host;

    public TestChain(Path folder) {
        this(folder, Map.of());
    }

    public TestChain(Path folder, Map<String, ?> moreSettings) {
        settings.put("shelby.localnet.jump-patience", "0s");
        settings.putAll(moreSettings);
        settings.put("shelby.localnet.data", folder.toString());
        settings.put("shelby.localnet.admin", admin.address().toString());
        host = ServiceHost.start(Localnet.class, settings, clock);
        settings.put("server.port", host.port());
        settings.put("shelby.localnet.grpc-port", host.bean(StreamServer.class).port());
        contract = ShelbyContract.connect(chainSettings());
    }

    /** Waits for a result that must not be empty. */
    public static <T> T await(Mono<T> result) {
        return result.blockOptional(Duration.ofSeconds(60)).orElseThrow();
    }

    public TestClock clock() {
        return clock;
    }

    public ShelbyContract contract() {
        return contract;
    }

    public AccountKey admin() {
        return admin;
    }

    public Faults faults() {
        return host.bean(Faults.class);
    }

    public URI faucetUrl() {
        return URI.create("http://127.0.0.1:" + settings.get("server.port"));
    }

    public URI streamUrl() {
        return URI.create("http://127.0.0.1:" + settings.get("shelby.localnet.grpc-port"));
    }

    public ChainSettings chainSettings() {
        return new ChainSettings(faucetUrl().resolve("/v1"), Localnet.CHAIN_ID, Localnet.CONTRACT, (String)
                settings.get("shelby.localnet.api-key"));
    }

    /** Returns the {@code shelby.chain.*} settings with which a service reaches this chain. */
    public Map<String, Object> asProperties() {
        return Map.of(
                "shelby.chain.node-url", chainSettings().nodeUrl().toString(),
                "shelby.chain.chain-id", Localnet.CHAIN_ID,
                "shelby.chain.contract", Localnet.CONTRACT.toString());
    }

    public long version() {
        return await(contract.node().head()).version();
    }

    /** Returns a new key whose account has gas and a thousand dollars. */
    public AccountKey fundedKey() {
        return fund(AccountKey.generate(new SecureRandom()));
    }

    /** Does the same as {@link #fundedKey()}, and stores the key in a file that a service can be given. */
    public AccountKey fundedKey(Path file) {
        return fund(KeyFile.readOrCreate(file));
    }

    private AccountKey fund(AccountKey key) {
        await(Faucet.fund(faucetUrl(), contract, key.address(), Amount.ofDollars(1000)));
        return key;
    }

    public ShelbyAccount fundedAccount() {
        return contract.as(fundedKey());
    }

    /** Registers providers, assigning them to five failure domains in turn. */
    public List<AccountKey> addProviders(int count) {
        List<AccountKey> added = Stream.generate(this::fundedKey).limit(count).toList();
        for (AccountKey key : added) {
            URI url = URI.create("http://127.0.0.1:1/" + providers.size());
            await(contract.as(key).registerProvider(new ProviderOffer(url, "zone-" + providers.size() % 5, 1L << 44)));
            providers.put(key.address(), key);
        }
        return added;
    }

    /** Returns all 16 receipts for a blob with the root {@link #ROOT}. */
    public List<SignedReceipt> receipts(BlobRecord blob) {
        List<Address> holders = await(contract.group(blob.group())).slots();
        return Slot.all().stream()
                .map(slot -> {
                    AccountKey holder = Objects.requireNonNull(providers.get(holders.get(slot.index())));
                    return new SignedReceipt(
                            slot, holder.sign(new Receipt(contract.deployment(), blob.id(), slot, ROOT).message()));
                })
                .toList();
    }

    /** Registers a small blob without a root. */
    public Mono<Committed<BlobRecord>> register(ShelbyAccount owner, String name, Duration lifetime) {
        return owner.registerBlob(name, SMALL, null, clock.instant().plus(lifetime));
    }

    /** Registers and commits a small blob. */
    public BlobRecord store(ShelbyAccount owner, String name, Duration lifetime) {
        BlobRecord blob = await(register(owner, name, lifetime)).value();
        await(owner.commitBlob(blob.id(), ROOT, receipts(blob)));
        return await(contract.blob(blob.id()));
    }

    /** Stops the localnet, and starts it again on the same folder and ports. */
    public void restart() {
        host.close();
        host = ServiceHost.start(Localnet.class, settings, clock);
    }

    @Override
    public void close() {
        contract.close();
        host.close();
    }
}
