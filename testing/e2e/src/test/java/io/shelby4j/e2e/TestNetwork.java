package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.minio.MinioClient;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.cli.dev.DataFolder;
import io.shelby4j.cli.dev.DelayProxy;
import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.NetworkDelay;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.gateway.GatewayTools;
import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Address;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.TestClock;
import io.shelby4j.testkit.TestDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.auth.spi.signer.HttpSigner;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.auth.scheme.S3AuthSchemeProvider;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A whole network in this JVM, started by the code behind {@code shelby4j dev}. No worker runs by itself: a test runs
 * each round explicitly, and advances the clock.
 */
public final class TestNetwork implements AutoCloseable {
    private static final String HOLDS_DELETIONS = "shelby.gateway.log.holds-deletions";

    public static final String GATEWAY = "gateway-service";
    public static final String AUDITOR = "audit-service";
    /**
     * Makes deletions wait for the recovery log, which is the product's default. A test network turns that off, so that
     * only the tests of the log have to account for its blobs.
     */
    public static final Map<String, Object> WITH_LOG = Map.of(HOLDS_DELETIONS, true);

    private static final AtomicInteger names = new AtomicInteger();
    private static TestNetwork shared;

    private final Path folder;
    private final TestClock clock = new TestClock();
    private final DatabaseSettings databaseSettings = TestDatabase.create();
    private final Map<String, Object> settings = new HashMap<>();
    private final int port = Ports.free(3);
    private final Deque<AutoCloseable> owned = new ArrayDeque<>();
    private final HttpClient http = own(HttpClient.newHttpClient());
    private final Database database = own(new Database(databaseSettings));
    private int providers;
    private final NetworkDelay distance;
    private S3Client s3;
    private MinioClient minio;
    private DevNetwork network;

    private TestNetwork(int providers, Map<String, ?> extraSettings, NetworkDelay distance) throws IOException {
        this.distance = distance;
        this.folder = Files.createTempDirectory("shelby4j-test");
        this.providers = providers;
        settings.put("shelby.workers.automatic", false);
        settings.put("shelby.gateway.grace", "0s");
        // A read after a loss must go to the disks.
        settings.put("shelby.gateway.cache", "0B");
        // With long delays, a busy machine cannot change which providers a read pays or which store a blob.
        settings.put("shelby.gateway.hedging.least-delay", "1m");
        settings.put("shelby.gateway.hedging.write-patience", "1m");
        settings.put(HOLDS_DELETIONS, false);
        settings.put("server.drain", "1s");
        settings.put("shelby.localnet.jump-patience", "0s");
        settings.putAll(extraSettings);
        restart();
    }

    public static TestNetwork start() {
        return start(20, Map.of());
    }

    public static TestNetwork start(int providers, Map<String, ?> settings) {
        return start(providers, settings, null);
    }

    public static TestNetwork start(int providers, Map<String, ?> settings, NetworkDelay distance) {
        try {
            return new TestNetwork(providers, settings, distance);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the network for tests that use only their own buckets and damage nothing. Do not close it. */
    public static synchronized TestNetwork shared() {
        if (shared == null) {
            shared = start();
            Runtime.getRuntime()
                    .addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(shared.folder.toFile())));
        }
        return shared;
    }

    /** Stops every service and starts them again on the same data. */
    public void restart() throws IOException {
        if (network != null) {
            network.close();
        }
        network = DevNetwork.start(
                new DevOptions(folder, port, providers, null, false, databaseSettings, distance, settings, clock));
        s3 = s3(rootKey());
    }

    /** Restarts the network with more providers than before. */
    public void restartWith(int moreProviders) throws IOException {
        providers = moreProviders;
        restart();
    }

    /** Restarts the gateway, and replaces the S3 client, which does not retry on a closed connection. */
    public void restartGateway() {
        node(GATEWAY).stop();
        node(GATEWAY).start();
        s3 = s3(rootKey());
    }

    public String env(String variable) {
        return network.environment().get(variable);
    }

    public Map<String, String> environment() {
        return network.environment();
    }

    public DataFolder folder() {
        return network.folder();
    }

    public TestClock clock() {
        return clock;
    }

    public Database database() {
        return database;
    }

    public Sql sql() {
        return database.sql();
    }

    public Catalog catalog() {
        return new Catalog(database.connections());
    }

    public ShelbyContract contract() {
        return node("storage-service-0").host().bean(ShelbyContract.class);
    }

    public EmbeddedNode node(String name) {
        return (EmbeddedNode) network.nodes().get(name);
    }

    public List<EmbeddedNode> storageServices() {
        return network.nodes().keySet().stream()
                .filter(name -> name.startsWith("storage-service"))
                .sorted()
                .map(this::node)
                .toList();
    }

    public DelayProxy delayProxy(String storageService) {
        return network.delayProxy(storageService);
    }

    public List<Path> volumes() {
        return IntStream.range(0, providers).mapToObj(folder()::volume).toList();
    }

    /** Returns the number, in the data folder, of the provider with this address. */
    public int numberOf(Address provider) {
        return IntStream.range(0, providers)
                .filter(n -> KeyFile.read(folder().providerKeyFile(n)).address().equals(provider))
                .findFirst()
                .orElseThrow();
    }

    /** Starts another gateway on the same database. */
    public EmbeddedNode addGateway() {
        return addGateway(clock);
    }

    public EmbeddedNode addGateway(Clock itsClock) {
        return addGateway(itsClock, Map.of());
    }

    public EmbeddedNode addGateway(Clock itsClock, Map<String, ?> changedSettings) {
        EmbeddedNode replica =
                new EmbeddedNode(Service.GATEWAY_SERVICE, node(GATEWAY).settings(), itsClock);
        replica.settings()
                .replaceAll((name, value) ->
                        name.matches("server\\.port|shelby\\.gateway\\..*port") ? Ports.free(1) : value);
        replica.settings().putAll(changedSettings);
        own(replica::stop);
        replica.start();
        return replica;
    }

    /** Runs one round of each of these workers of the gateway. */
    public void run(String... workers) {
        List.of(workers).forEach(node(GATEWAY).host().workers()::runOnce);
    }

    /** Commits the gateway's open blobs that hold data, without waiting until they are due. */
    public void closeBlobs() {
        node(GATEWAY).host().bean(BlobPool.class).closeAll();
        awaitCatalog();
    }

    /** Runs one round of a worker on every storage service, once the catalog has caught up. */
    public void runOnProviders(String worker) {
        awaitCatalog();
        storageServices().forEach(service -> service.host().workers().runOnce(worker));
    }

    /** Runs one round of each of these workers of the audit service, each once the catalog has caught up. */
    public void runOnAuditor(String... workers) {
        for (String worker : workers) {
            awaitCatalog();
            node(AUDITOR).host().workers().runOnce(worker);
        }
    }

    /** Deletes whatever nothing refers to, on the chain and on the disks. */
    public void collectGarbage() {
        closeBlobs();
        run("collect");
        if (Boolean.TRUE.equals(settings.get(HOLDS_DELETIONS))) {
            run("log", "collect");
        }
        runOnProviders("sweep-recent");
    }

    /** Starts the components that {@code shelby4j recover} and {@code shelby4j verify} use. */
    public ServiceHost tools() {
        return GatewayTools.start(node(GATEWAY).settings(), clock);
    }

    /** Returns a restorer that reads through the running gateway, which is quicker than starting the {@link #tools}. */
    public Restorer restorer() {
        ServiceHost gateway = node(GATEWAY).host();
        return new Restorer(gateway.bean(Database.class), gateway.bean(LogStore.class));
    }

    public void awaitCatalog() {
        catalog()
                .awaitVersion(contract().node().head().block().version(), Duration.ofMinutes(1))
                .block();
    }

    public Credentials rootKey() {
        return new Credentials(env("AWS_ACCESS_KEY_ID"), env("AWS_SECRET_ACCESS_KEY"));
    }

    public URI s3Url() {
        return URI.create(env("AWS_ENDPOINT_URL"));
    }

    public S3Client s3() {
        return s3;
    }

    public S3Client s3(Credentials key) {
        return s3(key, s3Url());
    }

    /** Returns a client that signs by the network's clock and never retries, so that no failure is hidden. */
    public S3Client s3(Credentials key, URI endpoint) {
        return own(S3Client.builder()
                .endpointOverride(endpoint)
                .region(Region.US_EAST_1)
                .credentialsProvider(provider(key))
                .authSchemeProvider(parameters ->
                        S3AuthSchemeProvider.defaultProvider().resolveAuthScheme(parameters).stream()
                                .map(scheme -> scheme.toBuilder()
                                        .putSignerProperty(HttpSigner.SIGNING_CLOCK, clock)
                                        .build())
                                .toList())
                .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build());
    }

    public static StaticCredentialsProvider provider(Credentials key) {
        return StaticCredentialsProvider.create(AwsBasicCredentials.create(key.accessKeyId(), key.secretAccessKey()));
    }

    /** Returns the same client each time, because one is slow to build. */
    public MinioClient minio() {
        if (minio == null) {
            minio = own(MinioClient.builder()
                    .endpoint(s3Url().toString())
                    .credentials(rootKey().accessKeyId(), rootKey().secretAccessKey())
                    .build());
        }
        return minio;
    }

    public RawS3 raw() {
        return raw(rootKey());
    }

    /** @param key null for an anonymous client */
    public RawS3 raw(Credentials key) {
        int s3Port = s3Url().getPort();
        return key == null
                ? RawS3.anonymous(s3Port)
                : new RawS3(s3Port, key.accessKeyId(), key.secretAccessKey(), clock);
    }

    public String newBucket() {
        String name = "bucket-" + names.incrementAndGet();
        s3.createBucket(request -> request.bucket(name));
        return name;
    }

    /** Creates a user from this JSON, and gives them a key. */
    public Credentials newUser(String id, String json) {
        admin("PUT", "/users/" + id, json);
        JsonNode key = admin("POST", "/users/" + id + "/keys", "");
        return new Credentials(
                key.get("access_key_id").asString(),
                key.get("secret_access_key").asString());
    }

    /** Calls the admin API, which must succeed. */
    public JsonNode admin(String method, String path, String body) {
        HttpResponse<String> response = adminAs(env("SHELBY_ADMIN_TOKEN"), method, path, body);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return JsonMapper.shared().readTree(response.body());
    }

    public HttpResponse<String> adminAs(String token, String method, String path, String body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(env("SHELBY_ADMIN_URL") + "/admin/v1" + path))
                .header("Authorization", "Bearer " + token)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
    }

    private <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    @Override
    public void close() throws Exception {
        for (AutoCloseable resource : owned) {
            resource.close();
        }
        network.close();
        FileSystemUtils.deleteRecursively(folder);
    }
}
