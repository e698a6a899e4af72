package io.shelby4j.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.shelby4j.catalog.AuditCatalog;
import io.shelby4j.catalog.AuditCatalog.EpochScore;
import io.shelby4j.catalog.AuditCatalog.Slash;
import io.shelby4j.catalog.AuditCatalog.Standing;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Duties.Offence;
import io.shelby4j.chain.contract.Earnings.GetEarnings;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.chain.contract.Treasury.Books;
import io.shelby4j.chain.contract.Treasury.GetBooks;
import io.shelby4j.chain.contract.Treasury.GetVaultBalance;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import reactor.core.publisher.Flux;
import software.amazon.awssdk.core.sync.RequestBody;

/**
 * Runs one network through successive epochs. A duty is due after two epochs, so the duties that one test causes are
 * settled during the next. Every epoch ends with a check that money is conserved and that no honest provider has been
 * slashed.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class AuditTest {
    private static final int PROVIDERS = 20;
    private static final byte[] SMALL = Data.noise(600_000);
    private static final byte[] LARGE = Data.noise(11 * Data.MIB);
    private static final Set<Address> dishonest = new HashSet<>();

    private static TestNetwork network;
    private static String bucket;
    private static int objects;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(PROVIDERS, Map.of("shelby.repair.rate", "1GB"));
        bucket = network.newBucket();
        setChecks(1);
        network.s3().putObject(request -> request.bucket(bucket).key("large"), RequestBody.fromBytes(LARGE));
        network.closeBlobs();
        // Write until every provider has two blobs, so that it still has one to be audited on after a deletion.
        while (network.volumes().stream()
                .anyMatch(volume -> Disks.files(List.of(volume)).size() < 2)) {
            network.s3()
                    .putObject(
                            request -> request.bucket(bucket).key("small-" + objects++), RequestBody.fromBytes(SMALL));
            network.closeBlobs();
        }
        network.runOnAuditor("audit");
        finishEpoch();
    }

    @AfterAll
    static void stop() throws Exception {
        network.close();
    }

    @Test
    @Order(1)
    void sixLiarsInTwentyMoveNoScoreAndHonestWorkIsPaid() throws Exception {
        // Let enough fees accrue that an auditor's share does not round to zero.
        network.clock().advance(Duration.ofDays(10));
        runUntil(Epochs.REPORTING);
        long number = epoch().number();
        List<Bytes> accusations = Collections.nCopies(PROVIDERS - 1, Bytes.EMPTY);
        IntStream.range(0, 6)
                .forEach(liar -> account(liar)
                        .send(new PostScoreboard(number, accusations))
                        .block());
        assertThat(status(address(0) + "/" + number + "/0")).isEqualTo(200);
        assertThat(status("0xabc/" + number + "/0")).isEqualTo(404);
        assertThat(status("nonsense/" + number + "/0")).isEqualTo(400);

        assertThat(finishEpoch()).hasSize(PROVIDERS).allSatisfy(score -> {
            assertThat(score.score()).isEqualTo(1);
            assertThat(score.reward().nanos()).isPositive();
            assertThat(score.passed().get(address(score.provider().equals(address(0)) ? 1 : 0)))
                    .isZero();
        });
        assertThat(status(address(0) + "/" + number + "/0")).isEqualTo(409);
        Standing honest = standing(10);
        assertThat(honest.auditEarnings().nanos()).isPositive();
        assertThat(standing(0).auditEarnings()).isEqualTo(Amount.ZERO);
        Amount before = network.contract().balance(address(10)).block();
        account(10).withdrawEarnings().block();
        assertThat(network.contract().balance(address(10)).block()).isEqualTo(before.plus(honest.earned()));
    }

    @Test
    @Order(2)
    void aDeletionARestartAndAStalledChainCostNoScore() {
        runUntil(2);
        network.s3().deleteObject(request -> request.bucket(bucket).key("small-0"));
        network.collectGarbage();
        runUntil(3);
        restartAuditor();

        network.node("localnet").stop();
        network.clock().advance(Duration.ofDays(40));
        network.node("localnet").settings().put("shelby.localnet.finality", "50ms");
        network.node("localnet").start();

        assertThat(finishEpoch()).hasSize(PROVIDERS).allMatch(score -> score.score() == 1);
        assertThat(openDuties()).isZero();
    }

    @Test
    @Order(3)
    void anOutageAndAnEmptiedDiskCostRewardsButNoStake() throws IOException {
        EmbeddedNode stopped = network.node("storage-service-1");
        stopped.stop();
        Disks.empty(network.folder().volume(2));

        assertThat(finishEpoch())
                .filteredOn(score -> score.score() < 1)
                .extracting(EpochScore::provider)
                .containsExactlyInAnyOrder(address(1), address(6), address(11), address(16), address(2));
        assertThat(standing(1).openDuties()).isPositive();
        assertThat(standing(2).openDuties()).isPositive();

        stopped.start();
        network.runOnProviders("take-stock");
        network.runOnAuditor("repair", "answer-duties");
        assertThat(openDuties()).isZero();
        finishEpoch();
    }

    @Test
    @Order(4)
    void aDropperAForgerAndABlindApproverAreSlashedAndReplaced() throws IOException {
        int dropper = 17;
        int forger = 18;
        int approver = 19;
        IntStream.of(dropper, forger, approver).mapToObj(AuditTest::address).forEach(dishonest::add);
        Map<String, Object> settings = network.node(TestNetwork.AUDITOR).settings();
        IntStream.of(forger, approver).forEach(provider -> settings.remove("shelby.audit.key-files[" + provider + "]"));
        restartAuditor();
        Disks.empty(network.folder().volume(dropper));

        try (DishonestAuditService service = new DishonestAuditService(network, key(forger), key(approver))) {
            runUntil(Epochs.REPORTING);
            service.approveEveryone();
            setChecks(16); // The approver then escapes with a chance of less than one in a million.
            assertThat(finishEpoch())
                    .filteredOn(score -> score.score() < 1)
                    .extracting(EpochScore::provider)
                    .containsExactlyInAnyOrder(address(dropper), address(forger));
            setChecks(1);
            finishEpoch();
            assertThat(standing(dropper).slashed()).isEqualTo(Amount.ZERO);
            finishEpoch();
        }

        assertThat(audits().slashes(100).collectList().block())
                .extracting(Slash::provider, Slash::reason)
                .contains(
                        tuple(address(dropper), Offence.MISSED_CHALLENGE),
                        tuple(address(forger), Offence.FORGED_PROOF),
                        tuple(address(approver), Offence.FALSE_REPORT))
                .doesNotContain(
                        tuple(address(approver), Offence.MISSED_CHALLENGE),
                        tuple(address(dropper), Offence.FALSE_REPORT));
        assertThat(audits().standings().collectList().block())
                .as("the reward for the evidence")
                .anyMatch(standing -> standing.auditEarnings().isAbove(new Amount(2_500_000_000L)));
        assertThat(dishonest)
                .allMatch(
                        provider -> network.catalog().provider(provider).block().state() == Provider.State.EJECTED);

        rebuildElsewhere(dropper, forger, approver);
    }

    private static void rebuildElsewhere(int... ejected) throws IOException {
        for (int provider : ejected) {
            Disks.empty(network.folder().volume(provider));
        }
        for (int turn = 0; IntStream.of(ejected).anyMatch(AuditTest::holdsSlots); turn++) {
            assertThat(turn).isLessThan(20);
            network.runOnAuditor("hand-over");
            network.runOnProviders("take-stock");
            network.runOnAuditor("repair");
            network.clock().advance(Duration.ofMinutes(1));
        }
        // One small object was deleted, and the large one is not counted in objects.
        new SlotPlacement(network)
                .assertEverySlotIsWithItsHolder(objects, network.volumes().subList(0, ejected[0]));
        Data.assertSame(
                network.s3()
                        .getObjectAsBytes(request -> request.bucket(bucket).key("large"))
                        .asByteArray(),
                LARGE);
    }

    private static boolean holdsSlots(int provider) {
        return !network.contract().provider(address(provider)).block().groups().isEmpty();
    }

    @Test
    @Order(5)
    void dutiesLapseWhenTheirBlobsExpireAndOldAnswersAreDropped() {
        Disks.files(network.volumes()).forEach(file -> file.toFile().delete());
        finishEpoch();
        assertThat(standing(0).openDuties()).isPositive();

        network.clock().advance(Duration.ofDays(3650));
        network.runOnProviders("expire");
        network.node(TestNetwork.AUDITOR).stop();
        long due = epoch().number() + 2;
        while (epoch().number() < due || !epoch().isRound()) {
            network.clock().advance(Duration.ofHours(1));
            account(0).advanceEpoch().block();
        }
        network.node(TestNetwork.AUDITOR).start();

        checkStakesAndMoney();
        assertThat(standing(0).openDuties()).isZero();
        assertThat(network.sql().any("select from audits.answer")).isTrue();
        network.runOnAuditor("forget-answers");
        assertThat(network.sql().any("select from audits.answer")).isFalse();
    }

    /**
     * Finishes the epoch and returns its scores. The next epoch is then in its first round, and nobody has audited yet.
     */
    private static List<EpochScore> finishEpoch() {
        long number = epoch().number();
        while (epoch().number() == number) {
            endRound();
        }
        network.runOnAuditor("answer-duties");
        checkStakesAndMoney();
        return audits().scores(number).collectList().block();
    }

    private static void runUntil(long step) {
        while (epoch().step() != step) {
            endRound();
        }
        network.runOnAuditor("audit");
    }

    private static void endRound() {
        Epoch before = epoch();
        network.clock().advance(Duration.ofMinutes(15));
        network.runOnAuditor("audit");
        assertThat(epoch()).isNotEqualTo(before);
    }

    private static void checkStakesAndMoney() {
        ShelbyContract contract = network.contract();
        Books books = contract.view(new GetBooks()).block();
        assertThat(contract.view(new GetVaultBalance()).block()).isEqualTo(books.total());
        List<Standing> standings = audits().standings().collectList().block();
        assertThat(standings)
                .filteredOn(standing -> standing.slashed().nanos() > 0)
                .extracting(Standing::address)
                .isSubsetOf(dishonest);
        assertThat(standings.stream().map(Standing::slashed).reduce(books.stakes(), Amount::plus))
                .isEqualTo(Amount.ofDollars(100L * PROVIDERS));
        assertThat(Flux.fromIterable(standings)
                        .flatMap(standing -> contract.view(new GetEarnings(standing.address())))
                        .reduce(Amount::plus)
                        .block())
                .isEqualTo(books.rewards());
    }

    private static void setChecks(int checks) {
        long penalty = AuditPolicy.DEFAULT.failurePenalty().nanos();
        network.contract()
                .as(KeyFile.read(network.folder().keyFile("admin")))
                .send(new SetAuditTerms(
                        Duration.ofHours(1), 10_000, 31, 8, checks, 2, 2, penalty, 4 * penalty, 4_000_000))
                .block();
    }

    /** Restarts the audit service with a different URL, which it must then publish on the chain. */
    private static void restartAuditor() {
        EmbeddedNode auditor = network.node(TestNetwork.AUDITOR);
        auditor.stop();
        auditor.settings()
                .put(
                        "shelby.audit.url",
                        "http://127.0.0.1:" + auditor.settings().get("server.port") + "/");
        auditor.start();
    }

    private static int status(String path) throws Exception {
        URI url = URI.create(audits().auditUrl(address(0)).block() + "/v1/audits/" + path);
        try (HttpClient http = HttpClient.newHttpClient()) {
            return http.send(HttpRequest.newBuilder(url).build(), BodyHandlers.discarding())
                    .statusCode();
        }
    }

    private static int openDuties() {
        return audits().standings()
                .map(Standing::openDuties)
                .reduce(Integer::sum)
                .block();
    }

    private static Standing standing(int provider) {
        return audits().standings()
                .filter(standing -> standing.address().equals(address(provider)))
                .blockFirst();
    }

    private static Epoch epoch() {
        return network.contract().view(new GetEpoch()).block();
    }

    private static AuditCatalog audits() {
        network.awaitCatalog();
        return network.catalog().audits();
    }

    private static ShelbyAccount account(int provider) {
        return network.contract().as(key(provider));
    }

    private static Address address(int provider) {
        return key(provider).address();
    }

    private static AccountKey key(int provider) {
        return KeyFile.read(network.folder().providerKeyFile(provider));
    }
}
