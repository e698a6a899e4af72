package io.shelby4j.e2e.faults;

import static io.shelby4j.e2e.faults.History.ABSENT;
import static io.shelby4j.e2e.faults.History.NO_ANSWER;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.faults.History.Call;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Tests the linearizability check on which {@link FaultTest} relies. */
class HistoryTest {
    @Test
    void callsThatOverlapMayTakeEffectInEitherOrderButOnlyInOne() {
        assertThat(violationIn(write(1, 1, 4), write(2, 2, 3), read(1, 5, 6))).isEmpty();
        assertThat(violationIn(write(1, 1, 4), write(2, 2, 3), read(2, 5, 6))).isEmpty();
        assertThat(violationIn(write(1, 1, 4), write(2, 2, 3), read(2, 5, 6), read(1, 7, 8)))
                .isPresent();
    }

    @Test
    void aLostWriteAStaleReadAndAReadOfTheFutureAreImpossible() {
        assertThat(violationIn(write(1, 1, 2), read(ABSENT, 3, 4))).isPresent();
        assertThat(violationIn(write(1, 1, 2), write(2, 3, 4), read(1, 5, 6))).isPresent();
        assertThat(violationIn(read(1, 1, 2), write(1, 3, NO_ANSWER))).isPresent();
    }

    @Test
    void aWriteWithoutAnAnswerHappensLateOrNeverButNotTwice() {
        Call unanswered = write(1, 1, NO_ANSWER);
        assertThat(violationIn(unanswered, read(ABSENT, 2, 3))).isEmpty();
        assertThat(violationIn(unanswered, write(2, 2, 3), read(2, 4, 5), read(1, 6, 7)))
                .isEmpty();
        assertThat(violationIn(unanswered, read(1, 2, 3), write(2, 4, 5), read(1, 6, 7)))
                .isPresent();
    }

    @Test
    void aDeleteWithoutAnAnswerExplainsOneDisappearance() {
        Call unanswered = write(ABSENT, 1, NO_ANSWER);
        assertThat(violationIn(unanswered, write(1, 2, 3), read(ABSENT, 4, 5), read(ABSENT, 6, 7)))
                .isEmpty();
        assertThat(violationIn(unanswered, write(1, 2, 3), read(ABSENT, 4, 5), read(1, 6, 7)))
                .isPresent();
        assertThat(violationIn(unanswered, write(1, 2, 3), read(ABSENT, 4, 5), write(2, 6, 7), read(ABSENT, 8, 9)))
                .isPresent();
    }

    private static Optional<String> violationIn(Call... calls) {
        History history = new History();
        List.of(calls).forEach(history::add);
        return history.violation();
    }

    private static Call write(long value, long began, long ended) {
        return new Call(true, value, began, ended);
    }

    private static Call read(long value, long began, long ended) {
        return new Call(false, value, began, ended);
    }
}
