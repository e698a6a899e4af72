package io.shelby4j.gateway.blobstore.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class LogThrottleTest {
    private Duration lag = Duration.ZERO;
    private long now;
    private final LogThrottle throttle = new LogThrottle(Duration.ofSeconds(20), () -> lag, () -> now);

    @Test
    void theDelayGrowsWithTheLagUpToALimit() {
        assertThat(delayAt(20)).isZero();
        assertThat(delayAt(22)).isEqualTo(Duration.ofMillis(100));
        assertThat(delayAt(30)).isEqualTo(Duration.ofMillis(500));
        assertThat(delayAt(3600)).isEqualTo(Duration.ofSeconds(2));
    }

    @Test
    void writersAreNotSlowedWhileBatchesFail() {
        throttle.batchEnded(false);
        assertThat(delayAt(30)).isZero();

        throttle.batchEnded(true);
        assertThat(delayAt(30)).isPositive();
    }

    @Test
    void aFailureIsForgottenOnceAnotherReplicaHasCaughtUp() {
        throttle.batchEnded(false);
        assertThat(delayAt(5)).isZero();

        assertThat(delayAt(30)).isPositive();
    }

    private Duration delayAt(int lagSeconds) {
        lag = Duration.ofSeconds(lagSeconds);
        now += Duration.ofSeconds(2).toNanos();
        return throttle.delay();
    }
}
