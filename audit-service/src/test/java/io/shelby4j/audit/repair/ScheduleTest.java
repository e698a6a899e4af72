package io.shelby4j.audit.repair;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.testkit.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tests the order of repairs, their rate limit, and the backoff after failures. */
class ScheduleTest {
    @Test
    void auditedBlobsGoFirstAndThenThoseThatLostMostSlots() {
        List<RepairJob> jobs =
                List.of(job(1, 1, false), job(2, 5, false), job(3, 1, true), job(4, 2, false), job(2, 5, false));

        assertThat(Repairer.byPriority(jobs))
                .map(slots -> slots.stream().map(job -> job.blob().id().value()).toList())
                .containsExactly(List.of(3L), List.of(2L, 2L), List.of(4L), List.of(1L));
    }

    @Test
    void fetchesStayWithinTheRateAndIdleTimeAllowsNoBurst() {
        AtomicLong now = new AtomicLong();
        RateLimiter limiter = new RateLimiter(1000, now::get);

        assertThat(IntStream.of(500, 2000, 1).mapToObj(limiter::reserve).map(Duration::toMillis))
                .containsExactly(0L, 500L, 2500L);
        now.set(Duration.ofHours(1).toNanos());
        assertThat(IntStream.of(1000, 1000).mapToObj(limiter::reserve).map(Duration::toMillis))
                .containsExactly(0L, 1000L);
    }

    @Test
    void failingTaskBacksOffToAtMostTenMinutes() {
        TestClock clock = new TestClock();
        RetryBackoff<String> retryBackoff = new RetryBackoff<>(clock);
        retryBackoff.failed("task");
        assertThat(retryBackoff.isDue("task")).isTrue();

        IntStream.range(0, 100).forEach(_ -> retryBackoff.failed("task"));
        clock.advance(Duration.ofMinutes(9));
        assertThat(retryBackoff.isDue("task")).isFalse();
        assertThat(retryBackoff.isDue("another")).isTrue();
        clock.advance(Duration.ofMinutes(1));
        assertThat(retryBackoff.isDue("task")).isTrue();
    }

    @Test
    void clockThatIsSetBackPostponesNoTask() {
        TestClock clock = new TestClock();
        RetryBackoff<String> retryBackoff = new RetryBackoff<>(clock);
        IntStream.range(0, 100).forEach(_ -> retryBackoff.failed("task"));
        clock.advance(Duration.ofDays(-30));
        assertThat(retryBackoff.isDue("task")).isTrue();
    }

    private static RepairJob job(long id, int lacking, boolean urgent) {
        BlobRecord blob = new BlobRecord(
                new BlobId(id),
                Address.of("0x1"),
                "name",
                new BlobLayout(1, Encoding.COMPACT),
                new GroupId(1),
                null,
                BlobRecord.State.READY,
                Set.of(),
                Instant.EPOCH,
                Instant.MAX);
        return new RepairJob(
                null, blob, new Slot(0), null, Map.of(), Set.copyOf(Slot.all().subList(0, lacking)), urgent);
    }
}
