package io.shelby4j.storage;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.netty.buffer.Unpooled;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.channels.PaymentChannelService;
import io.shelby4j.coding.Hash;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.OperatorPass;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.volume.TestSlot;
import io.shelby4j.testkit.TestChain;
import io.shelby4j.testkit.TestDatabase;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Mono;

/**
 * One storage service that hosts 16 providers, with the chain, the indexer and the payment channel service that it
 * depends on. There is no gateway and no audit service, and no worker runs unless a test runs it.
 */
final class TestStorageService implements AutoCloseable {
    private static final String TOKEN = "the-tests-own-token";

    final TestChain chain;
    final AccountKey owner;
    final ProviderClient client = new ProviderClient();

    private final ProviderClient streaming =
            new ProviderClient(UnaryOperator.identity(), byte[]::new, ProviderClient.Transport.STREAM);
    private final Path folder;
    private final DatabaseSettings databaseSettings = TestDatabase.create();
    private final Map<Address, AccountKey> keys = new HashMap<>();
    private final Deque<ServiceHost> hosts = new ArrayDeque<>();
    private final ServiceHost storage;

    TestStorageService(Path folder) {
        this.folder = folder;
        chain = new TestChain(folder.resolve("chain"));
        owner = chain.fundedKey();
        Map<String, Object> storageSettings = new HashMap<>();
        Map<String, Object> channelSettings = new HashMap<>(Map.of("shelby.channels.token", TOKEN));
        for (int i = 0; i < Slot.COUNT; i++) {
            String keyFile = folder.resolve("provider-" + i + ".key").toString();
            AccountKey key = chain.fundedKey(Path.of(keyFile));
            keys.put(key.address(), key);
            String provider = "shelby.storage.providers[" + i + "].";
            storageSettings.put(provider + "key-file", keyFile);
            storageSettings.put(provider + "volume", volume(key.address()).toString());
            storageSettings.put(provider + "failure-domain", "zone-" + i % 5);
            channelSettings.put("shelby.channels.key-files[" + i + "]", keyFile);
        }
        start(CatalogIndexer.class, Map.of("shelby.indexer.stream-url", chain.streamUrl()));
        storageSettings.put(
                "shelby.payments.url",
                "http://127.0.0.1:"
                        + start(PaymentChannelService.class, channelSettings).port());
        storageSettings.put("shelby.payments.token", TOKEN);
        storageSettings.put("shelby.storage.scrub-period", "0s");
        storageSettings.put("shelby.storage.scrub-rate", "1GB");
        storage = start(StorageService.class, storageSettings);
    }

    private ServiceHost start(Class<?> service, Map<String, Object> ownSettings) {
        Map<String, Object> settings = new HashMap<>(ownSettings);
        settings.putAll(chain.asProperties());
        settings.putAll(databaseSettings.asProperties());
        settings.put("shelby.workers.automatic", false);
        settings.put("server.drain", "0s");
        hosts.push(ServiceHost.start(service, settings, chain.clock()));
        return hosts.getFirst();
    }

    ProviderClient client(ProviderClient.Transport transport) {
        return transport == ProviderClient.Transport.HTTP ? client : streaming;
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + storage.port());
    }

    Path volume(Address provider) {
        return folder.resolve("volumes").resolve(provider.toString());
    }

    AccountKey holder(BlobRecord blob, Slot slot) {
        return keys.get(await(chain.contract().group(blob.group())).slots().get(slot.index()));
    }

    /** Runs one round of a worker, once the catalog has caught up with the chain. */
    void run(String worker) {
        awaitCatalog();
        storage.workers().runOnce(worker);
    }

    /** Commits a new blob. Every provider signs for it, but only the holder of {@link TestSlot#SLOT} gets its chunks. */
    TestSlot store(long seed) {
        TestSlot data = TestSlot.of(0, seed);
        Hash root = data.commitment().root();
        ShelbyAccount account = chain.contract().as(owner);
        Deployment deployment = chain.contract().deployment();
        Committed<BlobRecord> registered = await(account.registerBlob(
                UUID.randomUUID().toString(),
                TestSlot.LAYOUT,
                root,
                chain.clock().instant().plus(Duration.ofDays(1))));
        BlobRecord blob = registered.value();
        SlotRef target = slotRef(blob);
        ProviderClient.SlotWriter writer =
                client.writer(url(), target, WritePass.sign(owner, deployment, target), registered.version());
        await(writer.putChunk(0, Unpooled.wrappedBuffer(data.chunk(0)))
                .then(writer.putChunk(1, Unpooled.wrappedBuffer(data.chunk(1))))
                .then(writer.seal(data.sealRequest())));
        await(account.commitBlob(
                blob.id(),
                root,
                Slot.all().stream()
                        .map(slot -> new SignedReceipt(
                                slot,
                                holder(blob, slot).sign(new Receipt(deployment, blob.id(), slot, root).message())))
                        .toList()));
        awaitCatalog();
        return new TestSlot(await(chain.contract().blob(blob.id())), data.chunks(), data.commitment());
    }

    SlotRef slotRef(BlobRecord blob) {
        return new SlotRef(holder(blob, TestSlot.SLOT).address(), blob.id(), TestSlot.SLOT);
    }

    Path file(BlobRecord blob) {
        return volume(slotRef(blob).provider())
                .resolve("slots/%02x/%s.%s".formatted(blob.id().value() % 256, blob.id(), TestSlot.SLOT));
    }

    /** Returns a client of the holder of {@link TestSlot#SLOT}, whose operator passes are signed by this key. */
    OperatorClient operator(BlobRecord blob, AccountKey signer) {
        return client.operator(
                url(),
                slotRef(blob),
                blob.layout(),
                () -> OperatorPass.sign(
                        signer, chain.contract().deployment(), chain.clock().instant()));
    }

    static void assertRefused(Mono<?> call, ProviderException.Reason reason) {
        assertThatExceptionOfType(ProviderException.class)
                .isThrownBy(call::block)
                .returns(reason, ProviderException::reason);
    }

    private void awaitCatalog() {
        storage.bean(Catalog.class)
                .awaitVersion(chain.version(), Duration.ofMinutes(1))
                .block();
    }

    @Override
    public void close() {
        client.close();
        streaming.close();
        hosts.forEach(ServiceHost::close);
        chain.close();
    }
}
