package io.shelby4j.indexer;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.catalog.AuditCatalog;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.catalog.SlotCatalog;
import io.shelby4j.catalog.SlotCatalog.HeldSlot;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.BlobMetadata.AttestBlobs;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Earnings.GetEarnings;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.GetChallenge;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Handovers.CompleteMove;
import io.shelby4j.chain.contract.Handovers.MoveSlot;
import io.shelby4j.chain.contract.Membership.RetireProvider;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Challenges;
import io.shelby4j.protocol.audit.Holding;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An auditor is slashed if the challenges that it derives from the catalog differ from the contract's. This test
 * compares the two while blobs are deleted and a slot is handed over.
 */
class AuditCatalogTest {
    private static final GroupId GROUP = new GroupId(0);

    private final Map<Address, ShelbyAccount> providers = new HashMap<>();
    private TestChain chain;
    private IndexedCatalog indexed;
    private ShelbyAccount owner;

    @Test
    void followsAnEpochWithDeletionsAndAHandOver(@TempDir Path folder) {
        try (TestChain started = new TestChain(folder);
                IndexedCatalog following = new IndexedCatalog(started).startStreaming()) {
            chain = started;
            indexed = following;
            owner = chain.fundedAccount();
            addProviders(16);
            List<BlobRecord> blobs = IntStream.range(0, 6)
                    .mapToObj(i -> chain.store(owner, "blob-" + i, Duration.ofDays(30)))
                    .toList();
            BlobRecord partial =
                    await(chain.register(owner, "partial", Duration.ofDays(30))).value();
            await(owner.commitBlob(
                    partial.id(), TestChain.ROOT, chain.receipts(partial).subList(0, 12)));
            advanceTo(Epochs.SCORING);
            Epoch epoch = advanceTo(Epochs.REPORTING);
            assertThat(challenges(epoch)).hasSize(16 * 8);

            List<Address> holders = await(chain.contract().group(GROUP)).slots();
            await(providers
                    .get(holders.get(15))
                    .send(new AttestBlobs(List.of(partial.id().value()))));
            assertThat(await(indexed.current().blob(partial.id())).signed()).hasSize(13);
            await(owner.deleteBlob("blob-1"));
            handOverFirstSlot(holders.getFirst());
            assertThat(challenges(epoch))
                    .hasSizeBetween(50, 115)
                    .noneMatch(challenge -> challenge.slot().index() == 0
                            || challenge.blob().equals(blobs.get(1).id()));

            assertScoresMatchTheScoreboards(epoch, holders.get(3));
            Holding holding = new Holding(GROUP, new Slot(1), List.of(7L));
            assertThatThrownBy(() -> await(indexed.catalog.audits().unchangedAt(epoch.number(), holding, 0, 0)))
                    .hasMessageContaining("no longer in epoch");
        }
    }

    private void handOverFirstSlot(Address holder) {
        await(providers.get(holder).send(new RetireProvider()));
        Address successor = addProviders(1).getFirst().address();
        SlotCatalog slots = indexed.current().slots();
        assertThat(await(slots.vacating().collectList())).containsExactly(new HeldSlot(GROUP, new Slot(0), holder));

        await(owner.send(new MoveSlot(0, 0)));
        HeldSlot moving = new HeldSlot(GROUP, new Slot(0), successor);
        assertThat(await(indexed.current().slots().movingTo(successor).collectList()))
                .containsExactly(moving);
        assertThat(await(slots.readyBlobs(GROUP, 0, 100).count())).isEqualTo(5);

        await(providers.get(successor).send(new CompleteMove(0, 7, List.of())));
        assertThat(await(indexed.current().slots().heldBy(successor).collectList()))
                .contains(moving);
        assertThat(await(slots.moving().concatWith(slots.vacating()).collectList()))
                .isEmpty();
    }

    private void assertScoresMatchTheScoreboards(Epoch epoch, Address silent) {
        AuditCatalog audits = indexed.current().audits();
        List<Bytes> sixOfEight = Collections.nCopies(15, Bytes.of(new byte[] {6}));
        audits.seats(epoch.number())
                .map(Seated::provider)
                .filter(auditor -> !auditor.equals(silent))
                .flatMap(auditor -> providers.get(auditor).send(new PostScoreboard(epoch.number(), sixOfEight)))
                .blockLast();
        advanceTo(1);

        assertThat(await(indexed.current().audits().lastScoredEpoch())).isEqualTo(epoch.number());
        assertThat(await(audits.scores(epoch.number()).collectList()))
                .hasSize(16)
                .allSatisfy(score -> {
                    assertThat(score.score()).isEqualTo(0.75);
                    assertThat(score.passed())
                            .hasSize(15)
                            .allSatisfy(
                                    (auditor, passed) -> assertThat(passed).isEqualTo(auditor.equals(silent) ? 0 : 6));
                });
        assertThat(await(audits.standings().collectList()))
                .hasSize(17)
                .allSatisfy(standing -> {
                    assertThat(standing.earned())
                            .isEqualTo(await(chain.contract().view(new GetEarnings(standing.address()))));
                    assertThat(await(
                                    audits.dutiesOf(List.of(standing.address())).collectList()))
                            .hasSize(standing.openDuties())
                            .isEqualTo(await(chain.contract().view(new GetDuties(standing.address()))));
                })
                .anyMatch(standing -> standing.openDuties() > 0)
                .anyMatch(standing -> standing.earned().nanos() > 0);
    }

    /** Returns the challenges that are not void, after checking every challenge against the contract's. */
    private List<Challenge> challenges(Epoch epoch) {
        AuditCatalog audits = indexed.current().audits();
        List<Challenge> found = new ArrayList<>();
        for (Seated seated : await(audits.seats(epoch.number()).collectList())) {
            Challenges challenges = seated.seat()
                    .challenges(
                            seated.number(),
                            (holding, shelf, place) ->
                                    await(audits.unchangedAt(epoch.number(), holding, shelf, place)));
            for (int index = 0; index < seated.seat().challengeCount(); index++) {
                long seed = epoch.seeds().get(index / (int) seated.seat().perRound());
                Optional<Challenge> derived = challenges.draw(seed, index).map(Challenges.Drawn::challenge);
                assertThat(derived)
                        .isEqualTo(await(chain.contract().view(new GetChallenge(seated.number(), index)))
                                .map(Sample::toChallenge));
                derived.ifPresent(found::add);
            }
        }
        return found;
    }

    private Epoch advanceTo(long step) {
        Epoch epoch;
        do {
            chain.clock().advance(AuditPolicy.DEFAULT.roundLength());
            epoch = await(owner.advanceEpoch()).value();
        } while (epoch.step() != step);
        return epoch;
    }

    private List<AccountKey> addProviders(int count) {
        List<AccountKey> keys = chain.addProviders(count);
        keys.forEach(key -> providers.put(key.address(), chain.contract().as(key)));
        return keys;
    }
}
