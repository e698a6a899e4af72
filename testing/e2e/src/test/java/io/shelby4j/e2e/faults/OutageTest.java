package io.shelby4j.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.e2e.Data;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.host.Database;
import io.shelby4j.host.Workers;
import io.shelby4j.protocol.Address;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** While some services or disks are down, the others keep working without a restart. */
class OutageTest {
    private static final String LARGE = Data.text(Data.noise(Data.MIB));
    /** The storage service that hosts the four providers numbered below. */
    private static final String HOST = Site.STORAGE.getFirst();

    private static final int FULL = 0;
    private static final int FAILING = 5;
    private static final int HUNG = 10;
    private static final int HEALTHY = 15;

    private static Site site;
    private static RawS3 s3;

    @BeforeAll
    static void start() throws IOException {
        site = new Site(Duration.ofHours(1));
        s3 = site.s3().getFirst();
        s3.put("/bucket", "");
    }

    @AfterAll
    static void stop() throws IOException {
        site.close();
    }

    @Test
    void whileTheChainIsFrozenLargeWritesGoOnAndAreCommittedWhenItReturns() {
        site.host(Site.GATEWAYS.getFirst()).workers().runOnce("open-blobs");
        Wiring.Cut frozen = new Wiring.Cut(Site.CHAIN, Set.copyOf(Site.MACHINES), true);
        site.wiring().begin(frozen);
        try {
            List.of("frozen-1", "frozen-2").forEach(OutageTest::assertStores);
            assertThat(BlobLeases.countUncommitted(site.host(Site.GATEWAYS.getFirst())
                            .bean(Database.class)
                            .jdbc()))
                    .isPositive();
        } finally {
            site.wiring().end(frozen);
        }

        Site.eventually("they are committed")
                .until(() -> site.sql()
                        .any("SELECT FROM catalog.blob WHERE id::text = $1 AND state = 'READY'", blobOf("frozen-2")));
        assertReads("frozen-1");
    }

    @Test
    void withoutOpenBlobsAndTheIndexerOrTheChainReadsGoOnAndLargeWritesSayWhatIsMissing() {
        setOpenBlobs(false);
        Site.GATEWAYS.forEach(name -> {
            site.host(name).workers().runOnce("open-blobs");
            site.host(name).bean(BlobPool.class).shutDown();
        });
        assertStores("known");
        // One gateway loses the chain first, so that the two failing writes time out concurrently.
        Wiring.Cut chainless = new Wiring.Cut(Site.CHAIN, Set.of(Site.GATEWAYS.getLast()), false);
        try {
            killTheIndexerJustBeforeTheCommitOf("missed");
            assertReads("missed");
            CompletableFuture<RawS3.Response> uncatalogued = putInBackground("uncatalogued");
            site.wiring().begin(chainless);
            assertRefused(site.s3().getLast().put("/bucket/unregistered", LARGE), "the chain did not confirm the blob");
            assertRefused(uncatalogued.join(), "check that the catalog indexer is running");

            site.machine(Site.CHAIN).kill();
            assertReads("known");
            assertThat(s3.put("/bucket/small", "in the database").outcome()).isEqualTo("200");
            assertThat(s3.put("/bucket/copy", "", "x-amz-copy-source", "/bucket/known")
                            .outcome())
                    .isEqualTo("200");
            assertThat(s3.send("DELETE", "/bucket/known", "").outcome()).isEqualTo("204");
            assertThat(s3.get("/bucket").all("Key"))
                    .contains("copy", "missed", "small")
                    .doesNotContain("known", "unregistered", "uncatalogued");
        } finally {
            site.wiring().end(chainless);
            site.start(Stream.of(Site.CHAIN, Site.INDEXER)
                    .filter(name -> !site.wiring().isServing(name))
                    .toList());
        }
        assertStores("after");
        setOpenBlobs(true);
    }

    private static void setOpenBlobs(boolean enabled) {
        site.contract()
                .as(KeyFile.read(site.data().keyFile("admin")))
                .send(new Config.SetOpenBlobs(enabled))
                .block();
    }

    /** A hung disk delays one receipt, and so the commit, for long enough to kill the indexer first. */
    private static void killTheIndexerJustBeforeTheCommitOf(String key) {
        SimulatedDisk late = site.disks().get(HUNG);
        List<String> earlier = site.sql().list("SELECT id::text FROM catalog.blob", row -> row.text("id"));
        late.begin(SimulatedDisk.Trouble.HUNG);
        CompletableFuture<RawS3.Response> write = putInBackground(key);
        try {
            Site.eventually("the catalog has the blob")
                    .pollInterval(Duration.ofMillis(10))
                    .until(() -> site
                            .sql()
                            .list(
                                    "SELECT id::text FROM catalog.blob JOIN gateway.blobs ON blobs.name::text = blob.name WHERE NOT is_pack",
                                    row -> row.text("id"))
                            .stream()
                            .anyMatch(blob -> !earlier.contains(blob)));
            site.machine(Site.INDEXER).kill();
        } finally {
            late.end(SimulatedDisk.Trouble.HUNG);
        }
        assertThat(write.join().outcome()).isEqualTo("200");
    }

    @Test
    void everyServiceSurvivesARestartOfPostgres() {
        assertStores("earlier");
        site.machine(Site.POSTGRES).kill();
        CompletableFuture<RawS3.Response> meanwhile = putInBackground("meanwhile");
        site.start(List.of(Site.POSTGRES));
        assertThat(meanwhile.join().outcome()).isIn("200", "503 ServiceUnavailable");

        Site.eventually("writes are taken again").untilAsserted(() -> assertStores("later"));
        assertReads("earlier");
        for (String name : Site.MACHINES) {
            if (!name.equals(Site.POSTGRES)) {
                Workers workers = site.host(name).workers();
                Site.eventually(name + " works")
                        .untilAsserted(() -> workers.names().forEach(workers::runOnce));
            }
        }
    }

    @Test
    void aFullAFailingAndAHungDiskTakeOnlyTheirOwnVolumesOutAndSaySo() {
        assertStores("whole");
        site.disks().get(FULL).begin(SimulatedDisk.Trouble.FULL);
        site.disks().get(FAILING).begin(SimulatedDisk.Trouble.FAILING);
        try {
            site.machine(HOST).kill();
            site.start(List.of(HOST));
            site.disks().get(HUNG).begin(SimulatedDisk.Trouble.HUNG);
            Workers workers = site.host(HOST).workers();
            CompletableFuture<?> checked =
                    CompletableFuture.runAsync(() -> workers.runOnce("check-disks"), Thread::startVirtualThread);

            assertReads("whole");
            Site.eventually("their neighbour takes a write").untilAsserted(() -> {
                assertStores("partial");
                site.host(Site.GATEWAYS.getFirst()).bean(BlobPool.class).closeAll();
                assertThat(holders(blobOf("partial"))).hasSize(13).doesNotContain(FULL, FAILING, HUNG);
            });
            checked.join();
            assertThat(gauge("shelby.volume.room.bytes", FULL)).isZero();
            assertThat(failing()).containsExactly(FAILING, HUNG);
            assertTimeoutPreemptively(
                    Site.PATIENCE, () -> List.of("scrub", "sweep-all").forEach(workers::runOnce));
        } finally {
            site.disks().get(FULL).end(SimulatedDisk.Trouble.FULL);
            site.disks().get(FAILING).end(SimulatedDisk.Trouble.FAILING);
            site.disks().get(HUNG).end(SimulatedDisk.Trouble.HUNG);
        }
        Site.eventually("they catch up").untilAsserted(() -> {
            site.host(HOST).workers().runOnce("check-disks");
            assertThat(failing()).isEmpty();
            assertThat(holders(blobOf("partial"))).hasSize(Site.PROVIDERS);
        });
    }

    private static List<Integer> failing() {
        return Stream.of(FULL, FAILING, HUNG, HEALTHY)
                .filter(provider -> gauge("shelby.volume.failing", provider) == 1)
                .toList();
    }

    private static void assertRefused(RawS3.Response answer, String reason) {
        assertThat(answer.outcome()).isEqualTo("503 ServiceUnavailable");
        assertThat(answer.body()).contains(reason).doesNotContain("http://");
    }

    private static CompletableFuture<RawS3.Response> putInBackground(String key) {
        return CompletableFuture.supplyAsync(() -> s3.put("/bucket/" + key, LARGE), Thread::startVirtualThread);
    }

    private static void assertStores(String key) {
        RawS3.Response answer = s3.put("/bucket/" + key, LARGE);
        assertThat(answer.outcome()).as(answer.body()).isEqualTo("200");
        assertReads(key);
    }

    /** Reads the key through the gateway that did not write it. */
    private static void assertReads(String key) {
        RawS3.Response answer = site.s3().getLast().get("/bucket/" + key);
        assertThat(answer.outcome()).isEqualTo("200");
        assertThat(answer.body().equals(LARGE)).isTrue();
    }

    private static String blobOf(String key) {
        return site.sql()
                .first("""
                        SELECT blob_id::text FROM gateway.objects JOIN gateway.extents USING (content)
                        JOIN gateway.blobs ON name = blob WHERE key = $1
                        """, row -> row.text("blob_id"), (Object) key.getBytes(UTF_8))
                .orElseThrow();
    }

    private static List<Integer> holders(String blob) {
        return IntStream.range(0, Site.PROVIDERS)
                .filter(provider -> site.disks().get(provider).slotFiles().stream()
                        .anyMatch(file -> file.getFileName().toString().matches(blob + "\\.\\d+")))
                .boxed()
                .toList();
    }

    private static double gauge(String name, int provider) {
        return site.host(HOST)
                .bean(MeterRegistry.class)
                .get(name)
                .tag("provider", address("provider-" + provider).toString())
                .gauge()
                .value();
    }

    private static Address address(String key) {
        return KeyFile.read(site.data().keyFile(key)).address();
    }
}
