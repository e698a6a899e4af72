package io.shelby4j.indexer;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.catalog.CatalogBehind;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.api.Faults.Fault;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** After any fault in the stream, the catalog must end up equal to that of an indexer that saw no fault. */
class UnreliableChainTest {
    private static final Duration WEEK = Duration.ofDays(7);

    private static TestChain chain;
    private static ShelbyAccount owner;
    private static IndexedCatalog polled;

    private final IndexedCatalog streamed = new IndexedCatalog(chain);

    @BeforeAll
    static void start(@TempDir Path folder) {
        chain = new TestChain(folder);
        chain.addProviders(16);
        owner = chain.fundedAccount();
        chain.store(owner, "first", WEEK);
        polled = new IndexedCatalog(chain).start(Map.of());
    }

    @AfterEach
    void clearFaults() {
        streamed.close();
        chain.faults().pruneRest(0);
        chain.faults().pruneStream(0);
    }

    @AfterAll
    static void stop() {
        polled.close();
        chain.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAM_DROPS", "STREAM_STALLS", "STREAM_REPEATS", "STREAM_SKIPS", "LOOK_ALIKE_EVENT"})
    void survives(Fault fault) {
        streamed.startStreaming().current();

        chain.faults().arm(fault, 3);
        for (int round = 0; round < 200 && chain.faults().remaining(fault) > 0; round++) {
            storeRenewAndDeleteABlob();
            streamed.current();
        }
        storeRenewAndDeleteABlob();

        assertThat(chain.faults().remaining(fault)).isZero();
        assertThat(streamed.rows()).isEqualTo(polled.rows());
        assertThat(await(streamed.catalog.blob(new BlobId(0))).state()).isEqualTo(BlobRecord.State.READY);
    }

    @Test
    void theStreamAloneIsEnough() {
        List<String> expected = polled.rows();
        chain.faults().pruneRest(Long.MAX_VALUE);

        assertThat(streamed.startStreaming().rows()).isEqualTo(expected);
    }

    @Test
    void versionsPrunedFromTheStreamAreReadOverRest() {
        chain.faults().pruneStream(chain.version());

        assertThat(streamed.startStreaming().rows()).isEqualTo(polled.rows());
    }

    @Test
    void versionsPrunedEverywhereAreWaitedForAndNeverSkipped() {
        List<String> expected = polled.rows();
        chain.faults().pruneStream(5);
        chain.faults().pruneRest(5);
        streamed.startStreaming();

        assertThatThrownBy(() ->
                        streamed.catalog.awaitVersion(0, Duration.ofMillis(500)).block())
                .isInstanceOf(CatalogBehind.class);
        chain.faults().pruneRest(0);
        assertThat(streamed.rows()).isEqualTo(expected);
    }

    @Test
    void followsTheChainThroughItsRestart() {
        streamed.startStreaming().current();

        chain.restart();
        storeRenewAndDeleteABlob();

        assertThat(streamed.rows()).isEqualTo(polled.rows());
    }

    @Test
    void aRebuildRepairsADamagedCatalog() {
        streamed.startStreaming().current();
        streamed.database.jdbc().sql("update catalog.blob set size = 7").update();
        assertThat(streamed.rows()).isNotEqualTo(polled.rows());

        assertThat(streamed.start(Map.of("shelby.indexer.rebuild", true)).rows())
                .isEqualTo(polled.rows());
    }

    @Test
    void refusesTheCatalogOfAnotherContract() {
        streamed.startStreaming();

        assertThatThrownBy(() -> streamed.start(Map.of("shelby.chain.contract", "0xbad")))
                .hasMessageContaining("this catalog follows contract " + Localnet.CONTRACT);
    }

    private static void storeRenewAndDeleteABlob() {
        BlobRecord blob = chain.store(owner, "passing", WEEK);
        await(owner.renewBlob(blob.name(), blob.expiresAt().plus(WEEK)));
        await(owner.deleteBlob(blob.name()));
    }
}
