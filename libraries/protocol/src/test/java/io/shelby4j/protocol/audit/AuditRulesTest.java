package io.shelby4j.protocol.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Incentives.Flaw;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AuditRulesTest {
    private static final Slot SLOT = new Slot(3);
    private static final Amount PRICE = new Amount(22_000_000);
    private static final Amount STAKE = Amount.ofDollars(100);
    private static final Amount CHUNK_PRICE = new Amount(10_000);
    private static final long TIB = 1L << 40;

    /** The blobs on each shelf. The provider has not signed for blob 1. */
    private static final List<List<BlobRecord>> SHELVES = List.of(
            List.of(blob(0, 1, true), blob(1, 1, false)),
            List.of(),
            List.of(blob(2, 3, true)),
            List.of(blob(3, 5, true), blob(4, 8, true)));

    private static final List<Holding> HOLDINGS = List.of(new Holding(new GroupId(0), SLOT, List.of(2L, 0L, 1L, 2L)));

    private final Random random = new Random(6);
    private final Challenges challenges = new Challenges(
            7, HOLDINGS, (_, shelf, place) -> Optional.of(SHELVES.get(shelf).get((int) place)));

    @Test
    void challengesAreUniformOverTheChunksSignedFor() {
        Map<String, Long> hits = LongStream.range(0, 17_000)
                .mapToObj(index -> challenges.draw(1, index).orElseThrow().challenge())
                .collect(Collectors.groupingBy(each -> each.blob() + "/" + each.chunkset(), Collectors.counting()));

        assertThat(hits).hasSize(17).doesNotContainKey("1/0");
        assertThat(hits.values()).allSatisfy(count -> assertThat(count).isBetween(880L, 1120L));
    }

    @Test
    void aChangedPlaceVoidsChallengesAndNeverAltersThem() {
        Challenges later = new Challenges(
                7,
                HOLDINGS,
                (holding, shelf, place) ->
                        shelf == 2 ? Optional.empty() : challenges.shelves().at(holding, shelf, place));

        long voided = LongStream.range(0, 1000)
                .filter(index -> later.draw(1, index).isEmpty())
                .count();
        assertThat(voided).isBetween(150L, 300L);
        LongStream.range(0, 1000)
                .forEach(index -> assertThat(later.draw(1, index)).isIn(Optional.empty(), challenges.draw(1, index)));
    }

    @Test
    void everyoneAuditsAsManyAsAuditIt() {
        for (int seats : List.of(1, 2, 20, 32, 33, 1000)) {
            Committees committees = Committees.draw(random.nextLong(), seats, 31);
            List<Integer> auditors = committees.auditorsOf(0);

            assertThat(auditors).hasSize(Math.min(31, seats - 1)).doesNotHaveDuplicates();
            assertThat(auditors).doesNotContain(0);
            for (int row = 0; row < auditors.size(); row++) {
                assertThat(committees.auditeesOf(auditors.get(row)).get(row)).isZero();
            }
        }
    }

    @Test
    void liarsShortOfAThirdCannotMoveAScore() {
        for (int providers = 4; providers <= 49; providers++) {
            int liars = (providers - 1) / 3;
            for (long truth : List.of(0L, 5L, 8L)) {
                for (long lie : List.of(0L, 8L)) {
                    List<Long> passed = new ArrayList<>(Collections.nCopies(providers - 1 - liars, truth));
                    passed.addAll(Collections.nCopies(liars, lie));
                    Collections.shuffle(passed, random);
                    assertThat(Scores.trimmed(passed, 8)).isEqualTo(truth * Scores.PERFECT / 8);
                }
            }
        }
        assertThat(Scores.trimmed(List.of(0L, 0L, 8L, 8L), 8)).isEqualTo(Scores.PERFECT / 2);
    }

    @Test
    void lowScoresDrawChallengesOnTheChain() {
        assertThat(LongStream.of(1_000_000, 999_999, 900_000, 0).map(score -> Scores.onChainChallenges(score, 50)))
                .containsExactly(0L, 1L, 10L, 50L);
    }

    @Test
    void marksSurviveCompressionAndNeverGainAPass() {
        for (double failing : List.of(0.0, 0.001, 0.5, 1.0)) {
            BitSet passed = new BitSet();
            IntStream.range(0, 100_000)
                    .filter(_ -> random.nextDouble() >= failing)
                    .forEach(passed::set);
            byte[] row = Marks.encode(passed);
            BitSet read = Marks.decode(row, 100_000);

            assertThat(row.length).isLessThanOrEqualTo(failing == 0 ? 3 : Marks.MAX_BYTES);
            assertThat(read).isEqualTo(failing == 0.5 ? passed.get(0, read.length()) : passed);
        }
        assertThat(Marks.decode(new byte[] {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 1, 1, 1}, 8)
                        .cardinality())
                .isEqualTo(8);
    }

    @Test
    void rewardsFollowTheScoreAndThePassesAndAddUp() {
        assertThat(Rewards.of(new Amount(10_000), 2, 500_000, List.of(8L, 4L, 4L, 0L), 8))
                .isEqualTo(new Rewards(
                        new Amount(4900),
                        List.of(new Amount(50), new Amount(25), new Amount(25), Amount.ZERO),
                        new Amount(5000)));
    }

    @Test
    void aChunkIsChallengedAtTheAuditRate() {
        assertThat(LongStream.of(0, 1, 9_600_000).map(AuditPolicy.DEFAULT::challengesPerRound))
                .containsExactly(0L, 2L, 1000L);
    }

    @Test
    void eachInequalityCanBeBroken() {
        AuditPolicy policy = AuditPolicy.DEFAULT;
        assertThat(Incentives.flaws(policy, PRICE, STAKE, TIB, CHUNK_PRICE)).isEmpty();
        assertThat(Incentives.flaws(policy, new Amount(6_000_000), STAKE, TIB, CHUNK_PRICE))
                .containsExactly(Flaw.STORING_UNPROFITABLE);
        assertThat(Incentives.flaws(policy, PRICE, STAKE, TIB, new Amount(1302)))
                .containsExactly(Flaw.FETCHING_PROFITABLE);
        assertThat(Incentives.flaws(policy, PRICE, STAKE, 3 * TIB, CHUNK_PRICE))
                .containsExactly(Flaw.APPROVING_PROFITABLE);
        assertThat(Incentives.flaws(policy, PRICE, STAKE, 1L << 60, CHUNK_PRICE))
                .contains(Flaw.FAKING_PROFITABLE);
        assertThat(Incentives.flaws(policy, PRICE, Amount.ofDollars(24), TIB, CHUNK_PRICE))
                .containsExactly(Flaw.STAKE_BELOW_PENALTY);
    }

    private static BlobRecord blob(long id, int chunksets, boolean signed) {
        return new BlobRecord(
                new BlobId(id),
                Address.of("0xa"),
                "blob",
                new BlobLayout((long) chunksets * BlobLayout.CHUNKSET_BYTES, Encoding.STANDARD),
                new GroupId(0),
                null,
                BlobRecord.State.READY,
                signed ? Set.of(SLOT) : Set.of(),
                Instant.EPOCH,
                Instant.EPOCH);
    }
}
