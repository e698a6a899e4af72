package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.noise;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.ReadTerms;
import io.shelby4j.chain.contract.Treasury;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.gateway.blobstore.providers.ProviderLink;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.testkit.Disks;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * The gateway pays providers for reads. Most reads here are of the first bytes of one object, so they all go to the
 * holder of its first slot.
 */
class PaymentTest {
    private static final String GATEWAYS_SERVICE = "payment-channel-service-0";
    private static final String PROVIDERS_SERVICE = "payment-channel-service-1";
    private static final long PRICE = 10_000;
    private static final long WINDOW = 128 * PRICE;

    private static final Duration NOTICE = Duration.ofHours(1);
    private static final byte[] BYTES = noise(2 * MIB);
    private static final ChunkRead SAMPLE = new ChunkRead(0, List.of(new ByteRange(0, 1024)), true);

    private static TestNetwork network;
    private static Address gateway;

    private final String bucket = network.newBucket();
    private BlobRecord blob;
    private Provider provider;
    private long gatewayBefore;
    private long providersBefore;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(16, Map.of("shelby.gateway.cache", "0B", "shelby.channels.deposit", "0.02"));
        gateway = key("gateway").address();
        await(network.contract().as(key("admin")).send(new ReadTerms.SetTerms(PRICE, WINDOW, 30, NOTICE)));
        closeEveryChannel();
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @BeforeEach
    void writeAndOpenChannels() {
        network.raw().put("/" + bucket + "/key", Data.text(BYTES));
        network.closeBlobs();
        network.awaitCatalog();
        long newest = network.sql()
                .first("select max(id) as id from catalog.blob", row -> row.number("id"))
                .orElseThrow();
        blob = await(network.catalog().blob(new BlobId(newest)));
        provider = await(network.catalog().group(blob.group())).holder(new Slot(0));
        gatewayBefore = balance(gateway);
        providersBefore = providersBalance();
        network.restartGateway();
    }

    /** Whatever a test did, every deposit comes back as the providers' earnings and the gateway's refunds. */
    @AfterEach
    void noMoneyIsLostOrLeftInTheContract() {
        closeEveryChannel();
        assertThat(await(network.contract().view(new Treasury.GetBooks())).escrowed())
                .isEqualTo(Amount.ZERO);
        assertThat(gatewayBefore - balance(gateway)).isEqualTo(earned());
    }

    @Test
    void aThousandReadsSendNoTransactionAndArePaidExactly() {
        long version = await(network.contract().node().head()).version();

        // The reads go to two providers, because a thousand from one would spend half a deposit and cause a top-up.
        inParallel(1000, n -> read(network.s3(), n % 2 * MIB));
        network.runOnProviders("keep-vouchers");
        step(PROVIDERS_SERVICE, "settle");

        assertThat(await(network.contract().node().head()).version()).isEqualTo(version);
        network.run("pay");
        closeEveryChannel();
        assertThat(earned()).isEqualTo(1000 * PRICE);
    }

    @Test
    void twoReplicasReadOnWhileServicesFailAndNoSideLosesMoreThanTheWindow() {
        EmbeddedNode replica = network.addGateway();
        EmbeddedNode holder = network.storageServices().stream()
                .filter(service -> service.host().port() == provider.url().getPort())
                .findFirst()
                .orElseThrow();
        URI replicaUrl = URI.create("http://127.0.0.1:" + replica.settings().get("shelby.gateway.s3-port"));
        Runnable load = () -> {
            List<S3Client> both = List.of(network.s3(), network.s3(network.rootKey(), replicaUrl));
            inParallel(400, n -> read(both.get(n % 2)));
        };
        assertThat(channels())
                .hasSize(32)
                .extracting(Channel::voucherKey)
                .satisfies(keys -> assertThat(Set.copyOf(keys)).hasSize(2));
        load.run();

        // With both payment channel services down nothing can be stored, so each stop loses what a crash would.
        network.node(PROVIDERS_SERVICE).stop();
        network.node(GATEWAYS_SERVICE).stop();
        holder.stop();
        replica.stop();
        network.node(GATEWAYS_SERVICE).start();
        network.node(PROVIDERS_SERVICE).start();
        holder.start();
        replica.start();
        load.run();

        network.node(PROVIDERS_SERVICE).stop();
        load.run();
        network.node(PROVIDERS_SERVICE).start();
        load.run();

        assertThat(channels()).hasSize(32);
        network.run("pay");
        replica.stop();
        closeEveryChannel();
        assertThat(earned()).isBetween(1600 * PRICE - WINDOW, 1600 * PRICE);
    }

    @Test
    void readsGoOnWithoutTheChainTheIndexerOrEitherChannelService() {
        network.awaitCatalog();
        List<EmbeddedNode> others = Stream.of("localnet", "catalog-indexer", GATEWAYS_SERVICE, PROVIDERS_SERVICE)
                .map(network::node)
                .toList();
        others.forEach(EmbeddedNode::stop);
        try {
            inParallel(300, _ -> readSample());
        } finally {
            others.forEach(EmbeddedNode::start);
        }
        network.run("pay");
        closeEveryChannel();
        assertThat(earned()).isEqualTo(300 * PRICE);
    }

    @Test
    void wrongAnswersEarnNothingAndDoNotAddUpToALockOut() throws Exception {
        Path file = Disks.slotOfNewestBlob(network.volumes(), 0);
        byte[] intact = Files.readAllBytes(file);
        byte[] damaged = intact.clone();
        damaged[indexOf(intact, readSample())] ^= 1;
        Files.write(file, damaged);
        for (int i = 0; i < 400; i++) {
            assertThatExceptionOfType(ProviderException.class)
                    .isThrownBy(this::readSample)
                    .matches(error -> error.reason() == ProviderException.Reason.WRONG_ANSWER);
        }

        Files.write(file, intact);
        readSample();
        network.run("pay");
        closeEveryChannel();
        assertThat(earned()).isEqualTo(2 * PRICE);
    }

    @Test
    void cancelledReadsDoNotAddUpToALockOut() {
        for (int i = 0; i < 600; i++) {
            assertThatExceptionOfType(CancellationException.class)
                    .isThrownBy(() -> link().read(blob, new Slot(0), SAMPLE, _ -> {
                        throw new CancellationException();
                    }));
        }
        inParallel(300, _ -> readSample());

        network.run("pay");
        closeEveryChannel();
        // The gateway pays for cancelled reads only when it runs out of credit, so up to one window stays unpaid.
        assertThat(earned()).isBetween(900 * PRICE - WINDOW, 900 * PRICE);
    }

    @Test
    void theCachesShareIsSpreadOverTheBlobsProviders() {
        long before = balance(provider.address());

        network.node(TestNetwork.GATEWAY).host().bean(Providers.class).shareCacheFee(blob, new Amount(160_000));
        network.run("pay");
        closeEveryChannel();

        assertThat(earned()).isEqualTo(48_000);
        assertThat(balance(provider.address()) - before).isEqualTo(3000);
    }

    private static void closeEveryChannel() {
        ShelbyAccount payer = network.contract().as(key("gateway"));
        Flux.fromIterable(channels())
                .flatMap(channel -> payer.requestClose(channel.id()))
                .blockLast();
        network.runOnProviders("keep-vouchers");
        step(PROVIDERS_SERVICE, "settle");
        network.clock().advance(Duration.ofSeconds(11));
        step(PROVIDERS_SERVICE, "settle");
    }

    private static List<Channel> channels() {
        network.awaitCatalog();
        return await(network.catalog().channelsFrom(gateway).collectList());
    }

    private void read(S3Client s3) {
        read(s3, 0);
    }

    private void read(S3Client s3, int at) {
        assertThat(s3.getObjectAsBytes(
                                request -> request.bucket(bucket).key("key").range("bytes=" + at + "-" + (at + 99)))
                        .asByteArray())
                .isEqualTo(Arrays.copyOfRange(BYTES, at, at + 100));
    }

    /** Reads from one provider only, so that decoding from the others cannot hide a failure. */
    private byte[] readSample() {
        Slot slot = new Slot(0);
        return link().read(
                        blob,
                        slot,
                        SAMPLE,
                        answer -> Optional.of(answer)
                                .filter(_ -> SAMPLE.proves(answer, blob.layout(), slot, blob.root())));
    }

    private ProviderLink link() {
        return network.node(TestNetwork.GATEWAY)
                .host()
                .bean(Providers.class)
                .of(blob.group())
                .getFirst();
    }

    private static int indexOf(byte[] file, byte[] sample) {
        return Data.text(file).indexOf(Data.text(Arrays.copyOf(sample, 32)));
    }

    private static void inParallel(int count, IntConsumer work) {
        try (ExecutorService readers = Executors.newFixedThreadPool(24)) {
            IntStream.range(0, count)
                    .mapToObj(n -> CompletableFuture.runAsync(() -> work.accept(n), readers))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    private static void step(String service, String worker) {
        network.awaitCatalog();
        network.node(service).host().workers().runOnce(worker);
    }

    private long earned() {
        return providersBalance() - providersBefore;
    }

    private static long providersBalance() {
        return await(network.catalog()
                        .providers()
                        .flatMap(each -> network.contract().balance(each.address()))
                        .reduce(Amount::plus))
                .nanos();
    }

    private static long balance(Address account) {
        return await(network.contract().balance(account)).nanos();
    }

    private static AccountKey key(String name) {
        return KeyFile.read(network.folder().keyFile(name));
    }
}
