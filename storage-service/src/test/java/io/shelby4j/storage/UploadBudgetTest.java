package io.shelby4j.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

class UploadBudgetTest {
    private final UploadBudget uploadBudget = new UploadBudget(2 << 20, Duration.ofMillis(1));

    @Test
    void aBodyPastTheLimitIsRefusedUntilAnotherEnds() {
        Disposable stalled = uploadBudget.reserving(2 << 20, Mono.never()).subscribe();
        Mono<String> next = uploadBudget.reserving(1, Mono.just("kept"));

        assertThatThrownBy(next::block).hasMessageContaining("at most 2 MiB");
        stalled.dispose();
        assertThat(next.block()).isEqualTo("kept");
        assertThat(uploadBudget.reserving(2 << 20, Mono.just("whole")).block()).isEqualTo("whole");
    }

    @Test
    void aBodyThatNeverArrivesIsGivenUp() {
        assertThatThrownBy(uploadBudget.withTimeout(Mono.never())::block).hasMessageContaining("must arrive within");
    }
}
