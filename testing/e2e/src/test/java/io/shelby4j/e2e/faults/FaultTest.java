package io.shelby4j.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.catalog.AuditCatalog.Standing;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.contract.Treasury.Books;
import io.shelby4j.chain.contract.Treasury.GetBooks;
import io.shelby4j.chain.contract.Treasury.GetVaultBalance;
import io.shelby4j.e2e.durability.RecoveryDrill;
import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Runs S3 clients during rounds of faults. After each round the network must repair itself, and its guarantees are
 * checked. {@code -Dfaults.seed=N} chooses the schedule, and {@code -Dfaults.count=N} its length.
 */
class FaultTest {
    private static final Logger log = LoggerFactory.getLogger(FaultTest.class);
    private static final long SEED = Long.getLong("faults.seed", 1);
    private static final int COUNT = Integer.getInteger("faults.count", 50);
    private static final int ROUND = 200;

    private Site site;

    @Test
    void nothingIsLostOrWrongAndNobodyIsSlashed() throws Exception {
        log.info("Running {} faults of seed {}", COUNT, SEED);
        try (Site started = new Site(Duration.ofSeconds(8))) {
            site = started;
            run();
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "seed %1$d failed; replay its schedule with -Dtest=FaultTest -Dfaults.seed=%1$d -Dfaults.count=%2$d"
                            .formatted(SEED, COUNT),
                    e);
        }
    }

    private void run() throws InterruptedException, IOException {
        Amount supply = money();
        Workload workload = new Workload(site.s3(), SEED);
        for (List<Fault> round : Fault.schedule(SEED, COUNT).stream()
                .gather(Gatherers.windowFixed(ROUND))
                .toList()) {
            FaultInjector faultInjector =
                    new FaultInjector(site, round.getFirst().seed());
            workload.workDuring(() -> faultInjector.injectAll(round));
            log.info("A round is over. So far: {}", workload.outcomes());
            assertThat(workload.violations()).isEmpty();
            workload.readEverything();
            assertThat(workload.violations()).isEmpty();
            site.expireLeases();
            Site.eventually("every open blob is committed or compacted").untilAsserted(this::everyBlobIsCommitted);
            Site.eventually("flipped bits are repaired")
                    .untilAsserted(
                            () -> assertThat(faultInjector.unrepairedFiles()).isEmpty());
            Site.eventually("the disks hold the live blobs").untilAsserted(this::everyLiveBlobIsWholeAndNoOtherIsLeft);
            Site.eventually("every duty is answered")
                    .until(() -> standings().stream().allMatch(standing -> standing.openDuties() == 0));
            assertThat(standings()).allMatch(standing -> standing.slashed().equals(Amount.ZERO));
            assertThat(money()).isEqualTo(supply);
            Site.eventually("a recovery would bring everything back").untilAsserted(this::theLogHoldsTheDatabase);
            log.info("All is well");
        }
        loseSixDisksAndTheDatabaseUnderAnOpenBlob(workload);
        assertThat(workload.outcomes())
                .as("what got through")
                .containsKeys("small put 200", "large put 200", "get 200", "delete 204");
        Site.eventually("an epoch is scored")
                .until(() -> standings().stream()
                        .allMatch(standing -> standing.score().isPresent()));
    }

    /** The disks are lost once every committed blob is whole, since a blob with fewer slots would not survive that. */
    private void loseSixDisksAndTheDatabaseUnderAnOpenBlob(Workload workload) throws IOException {
        ServiceHost gateway = site.host(Site.GATEWAYS.getFirst());
        Site.eventually("the disks hold the live blobs").untilAsserted(this::everyLiveBlobIsWholeAndNoOtherIsLeft);
        // Without the chain no blob can be committed, and without a commit none can be repaired or deleted.
        Wiring.Cut chainless = new Wiring.Cut(Site.CHAIN, Set.copyOf(Site.GATEWAYS), true);
        gateway.workers().runOnce("open-blobs");
        site.wiring().begin(chainless);
        workload.writeLarge();
        List<SimulatedDisk> disks = new ArrayList<>(site.disks());
        Collections.shuffle(disks, new SplittableRandom(SEED));
        for (SimulatedDisk disk : disks.subList(0, 6)) {
            disk.replace();
        }
        workload.readEveryKey();
        site.wiring().end(chainless);

        workload.writeLarge();
        gateway.workers().runOnce("log");
        site.sql().update("DELETE FROM gateway.log_blobs");
        new Restorer(gateway.bean(Database.class), gateway.bean(LogStore.class)).recover(true, Site.PATIENCE);
        Site.eventually("every open blob is committed or compacted").untilAsserted(this::everyBlobIsCommitted);
        workload.readEveryKey();
        assertThat(workload.violations()).isEmpty();
    }

    private void everyBlobIsCommitted() {
        ServiceHost gateway = site.host(Site.GATEWAYS.getFirst());
        gateway.workers().runOnce("rewrite");
        assertThat(BlobLeases.countUncommitted(gateway.bean(Database.class).jdbc()))
                .isZero();
    }

    private void theLogHoldsTheDatabase() {
        try (RecoveryDrill drill = new RecoveryDrill(site.sql(), () -> site.host(Site.GATEWAYS.getFirst()))) {
            drill.catchUp();
            assertThat(drill.recovered()).isEqualTo(drill.actual());
        }
    }

    private void everyLiveBlobIsWholeAndNoOtherIsLeft() {
        // This worker would otherwise run only once an hour.
        Site.STORAGE.forEach(name -> site.host(name).workers().runOnce("sweep-all"));
        assertThat(site.sql().list("""
                        SELECT name FROM catalog.blob WHERE state = 'READY' AND (signed <> 65535 OR name NOT IN (
                            SELECT name::text FROM gateway.blobs UNION SELECT name::text FROM gateway.dead_blobs
                            UNION SELECT name::text FROM gateway.log_blobs))
                        """, row -> row.text("name")))
                .as("blobs that lack a receipt, or that the gateways have forgotten")
                .isEmpty();
        Set<String> live = Set.copyOf(
                site.sql().list("SELECT id::text FROM catalog.blob WHERE state = 'READY'", row -> row.text("id")));
        for (SimulatedDisk disk : site.disks()) {
            assertThat(disk.slotFiles()).map(FaultTest::blobOf).containsExactlyInAnyOrderElementsOf(live);
            assertThat(disk.files())
                    .as("with drafts")
                    .allMatch(file -> live.contains(blobOf(file)) || file.endsWith("probe"));
        }
    }

    private static String blobOf(Path file) {
        return file.getFileName().toString().replaceFirst("\\..*", "");
    }

    private List<Standing> standings() {
        return Site.eventually("the catalog catches up")
                .until(
                        () -> site.contract()
                                .node()
                                .head()
                                .flatMap(head -> site.catalog().awaitVersion(head.version(), Site.PATIENCE))
                                .then(site.catalog().audits().standings().collectList())
                                .block(),
                        standings -> standings.size() == Site.PROVIDERS);
    }

    /** Checks that the contract's totals add up, and returns all the money that the accounts and the contract hold. */
    private Amount money() {
        List<Address> accounts = Stream.concat(
                        Stream.of("admin", "gateway", "account").map(site.data()::keyFile),
                        IntStream.range(0, Site.PROVIDERS).mapToObj(site.data()::providerKeyFile))
                .map(file -> KeyFile.read(file).address())
                .toList();
        ShelbyContract contract = site.contract();
        Mono<Long> version = contract.node().head().map(LedgerHead::version);
        Balances balances = Site.eventually("the balances are read at one ledger version")
                .until(
                        () -> new Balances(
                                version.block(),
                                Flux.fromIterable(accounts)
                                        .flatMap(contract::balance)
                                        .reduce(Amount::plus)
                                        .block(),
                                contract.view(new GetVaultBalance()).block(),
                                contract.view(new GetBooks()).block()),
                        counted -> counted.version == version.block());
        assertThat(balances.books.total()).isEqualTo(balances.vault);
        assertThat(balances.books.stakes()).isEqualTo(Amount.ofDollars(100L * Site.PROVIDERS));
        return balances.accounts.plus(balances.vault);
    }

    private record Balances(long version, Amount accounts, Amount vault, Books books) {}
}
