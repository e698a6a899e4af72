package io.shelby4j.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class HeapBudgetTest {
    private final HeapBudget budget = new HeapBudget(10 << 20, Duration.ZERO);

    @Test
    void aLargeRequestIsRefusedUntilAnotherEndsAndASmallOneNever() {
        try (HeapBudget.Share _ = budget.take(1 << 30);
                HeapBudget.Share _ = budget.take(4096)) {
            assertThatThrownBy(() -> budget.take(1 << 20))
                    .isInstanceOfSatisfying(
                            S3Exception.class,
                            refusal -> assertThat(refusal.error()).isEqualTo(S3Error.SlowDown));
        }
        budget.take(10 << 20).close();
    }
}
