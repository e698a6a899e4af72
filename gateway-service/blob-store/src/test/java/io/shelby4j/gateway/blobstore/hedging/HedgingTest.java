package io.shelby4j.gateway.blobstore.hedging;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.blobstore.hedging.HedgingSettings.Policy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HedgingTest {
    private static final int CHUNK = 1 << 20;
    private static final long REBUILD = 10L * CHUNK;

    // Starts just short of overflow, as System.nanoTime may.
    private long now = Long.MAX_VALUE - ms(1000);

    private final Hedging hedging = under(Policy.ADAPTIVE);
    private final SlowProviderBackoff provider = hedging.newBackoff();

    @Test
    void delayFollowsRecentLatencyUpAndDown() {
        assertThat(watch().waitNanos()).isEqualTo(ms(500));
        answerAll(CHUNK, 50);
        assertThat(watch().waitNanos()).isEqualTo(ms(150));
        answerAll(CHUNK, 400);
        assertThat(watch().waitNanos()).isEqualTo(ms(1200));
        answerAll(CHUNK, 1);
        assertThat(watch().waitNanos()).as("the least delay").isEqualTo(ms(20));
    }

    @Test
    void fewSlowAnswersDoNotMoveTheDelay() {
        answerAll(CHUNK, 50);
        answer(10, CHUNK, 5000);
        answer(6, CHUNK, 50);
        assertThat(watch().waitNanos()).isEqualTo(ms(150));
    }

    @Test
    void smallRequestsAreJudgedByTheirOwnKind() {
        answerAll(CHUNK, 100);
        answerAll(4096, 10);
        assertThat(hedging.watch(4096, provider).waitNanos()).isEqualTo(ms(30));
        assertThat(watch().waitNanos()).isEqualTo(ms(300));
    }

    @Test
    void requestIsHedgedOnlyOnceItIsLate() {
        answerAll(CHUNK, 50);
        Hedging.Watch watch = watch();
        now += ms(149);
        assertThat(watch.shouldHedge(REBUILD)).isFalse();
        now += ms(1);
        assertThat(watch.shouldHedge(REBUILD)).isTrue();
        assertThat(hedging.hedges()).isEqualTo(1);
    }

    @Test
    void overloadGetsNoMoreHedgesThanTheBudgetBuys() {
        answerAll(CHUNK, 50);
        long hedgedBytes = 0;
        for (int i = 0; i < 10_000; i++) {
            Hedging.Watch watch = watch();
            now += watch.waitNanos();
            hedgedBytes += watch.shouldHedge(REBUILD) ? REBUILD : 0;
            answer(1, CHUNK, 50);
        }
        long earned = 10_000L * CHUNK * 3 / 100;
        assertThat(hedgedBytes).isBetween(earned, earned + Hedging.MAX_BUDGET_BYTES);
    }

    @Test
    void requestThatSeemsLostIsHedgedWithoutBudget() {
        answerAll(CHUNK, 50);
        Hedging.Watch watch = watch();
        long began = now;
        for (int turn = 0; turn < 100 && !watch.shouldHedge(Hedging.MAX_BUDGET_BYTES + 1); turn++) {
            now += watch.waitNanos();
        }
        assertThat(now - began).isEqualTo(20 * ms(150));
    }

    @Test
    void otherPoliciesNeverHedge() {
        for (Policy policy : List.of(Policy.OFF, Policy.EVERYONE)) {
            Hedging.Watch watch = under(policy).watch(CHUNK, provider);
            now += ms(3_600_000);
            assertThat(watch.shouldHedge(1)).isFalse();
            assertThat(under(policy).asksEveryone()).isEqualTo(policy == Policy.EVERYONE);
        }
    }

    @Test
    void providerThatKeepsLosingIsAvoidedForLongerEachTime() {
        List<Long> pauses = new ArrayList<>();
        for (int loss = 0; loss < 7; loss++) {
            loseRaces(3);
            long began = now;
            while (provider.isAvoided()) {
                now += ms(1);
            }
            pauses.add((now - began) / ms(1));
        }
        assertThat(pauses).containsExactly(250L, 500L, 1000L, 2000L, 4000L, 8000L, 8000L);
    }

    @Test
    void oneReadTriesAProviderAgainAndItsAnswerClearsTheRecord() {
        loseRaces(1);
        now += ms(250);
        assertThat(provider.isAvoided()).isFalse();
        Hedging.Watch trial = watch();
        assertThat(provider.isAvoided()).isTrue();
        trial.answered();
        assertThat(provider.isAvoided()).isFalse();
    }

    @Test
    void requestCancelledInGoodTimeIsNoLoss() {
        Hedging.Watch watch = watch();
        now += watch.waitNanos() - 1;
        watch.lost();
        assertThat(provider.isAvoided()).isFalse();
    }

    @Test
    void writesWaitForAProviderThatIsSlowOnceButNotRepeatedly() {
        StragglerTimeout patience = hedging.newStragglerTimeout();
        assertThat(patience.allowNanos(ms(10))).isEqualTo(ms(3100));
        IntStream.range(0, 11).forEach(_ -> patience.record(ms(10), ms(300)));
        assertThat(patience.allowNanos(ms(10))).isEqualTo(ms(100));
        assertThat(patience.allowNanos(ms(900))).as("when everyone is slow").isEqualTo(ms(900));
        IntStream.range(0, 1000).forEach(_ -> patience.record(ms(10), ms(5)));
        assertThat(patience.allowNanos(ms(10))).isEqualTo(ms(3100));
    }

    private void loseRaces(int together) {
        List<Hedging.Watch> watches =
                Stream.generate(this::watch).limit(together).toList();
        now += ms(500);
        watches.forEach(Hedging.Watch::lost);
    }

    private Hedging.Watch watch() {
        return hedging.watch(CHUNK, provider);
    }

    private void answerAll(int bytes, long millis) {
        answer(RecentLatency.KEPT, bytes, millis);
    }

    private void answer(int count, int bytes, long millis) {
        for (int i = 0; i < count; i++) {
            Hedging.Watch watch = hedging.watch(bytes, provider);
            now += ms(millis);
            watch.answered();
        }
    }

    private Hedging under(Policy policy) {
        return new Hedging(new HedgingSettings(policy, Duration.ofMillis(20), 3, Duration.ofSeconds(3)), () -> now);
    }

    private static long ms(long millis) {
        return millis * 1_000_000;
    }
}
