package io.shelby4j.localnet.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class LedgerTimeTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
    private static final Duration PATIENCE = Duration.ofHours(1);

    private Instant wall = START;
    private long nanos;

    @Test
    void aJumpAheadThatIsCorrectedInTimeLeavesNoTrace() {
        LedgerTime time = start();
        wall = wall.plus(Duration.ofDays(3650));
        assertThat(time.instant()).isEqualTo(START);
        pass(Duration.ofMinutes(59));
        assertThat(time.instant()).isEqualTo(START.plus(Duration.ofMinutes(59)));
        wall = wall.minus(Duration.ofDays(3650));
        pass(Duration.ofHours(5));
        assertThat(time.instant()).isEqualTo(wall);
    }

    @Test
    void aFewDaysSwitchedOffCountAtOnce() {
        wall = wall.plus(Duration.ofDays(6));
        assertThat(start().instant()).isEqualTo(wall);
    }

    @Test
    void monthsSwitchedOffAreMadeUpAWeekAtATime() {
        wall = wall.plus(Duration.ofDays(200));
        LedgerTime time = start();
        for (int hour = 0; hour < 29; hour++) {
            assertThat(time.instant())
                    .isEqualTo(START.plus(Duration.ofDays(7).plus(PATIENCE).multipliedBy(hour)));
            pass(PATIENCE);
            time.instant();
        }
        assertThat(time.instant()).isEqualTo(wall);
    }

    @Test
    void aJumpBackNeitherTurnsTimeBackNorStopsIt() {
        LedgerTime time = start();
        wall = wall.minus(Duration.ofHours(2));
        assertThat(time.instant()).isEqualTo(START);
        pass(Duration.ofMinutes(10));
        assertThat(time.instant()).isEqualTo(START.plus(Duration.ofMinutes(9)));
        pass(Duration.ofHours(20));
        assertThat(time.instant()).isEqualTo(wall);
    }

    private LedgerTime start() {
        return new LedgerTime(START, () -> wall, () -> nanos, PATIENCE);
    }

    private void pass(Duration span) {
        wall = wall.plus(span);
        nanos += span.toNanos();
    }
}
