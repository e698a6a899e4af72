package io.shelby4j.gateway.blobstore.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class HeapBudgetTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @Test
    void aLargeRequestIsRefusedUntilAnotherEndsAndASmallOneNever() {
        HeapBudget budget = new HeapBudget(10 << 20, Duration.ZERO, LONG);
        try (HeapBudget.Share _ = budget.take(1 << 30);
                HeapBudget.Share _ = budget.take(4096)) {
            assertOverloaded(() -> budget.take(1 << 20));
        }
        budget.take(10 << 20).close();
    }

    @Test
    void aRequestPastTheLimitIsRefusedAtOnce() {
        HeapBudget roomForOne = new HeapBudget(1, LONG, LONG);
        assertOverloaded(() -> roomForOne.admit(() -> roomForOne.admit(() -> 1)));
        assertThat(roomForOne.admit(() -> 1)).isEqualTo(1);
    }

    @Test
    void aStalledClientMakesRoomButOneThatIsWaitingForTheGatewayDoesNot() throws InterruptedException {
        HeapBudget budget = new HeapBudget(12 << 20, LONG, Duration.ZERO);
        CountDownLatch holding = new CountDownLatch(1);
        try (HeapBudget.Share busy = budget.takeForDownload(1 << 30)) {
            busy.waitingForClient();
            busy.doneWaitingForClient();
            Thread stalled = Thread.startVirtualThread(() -> {
                try (HeapBudget.Share share = budget.takeForDownload(1 << 30)) {
                    share.waitingForClient();
                    holding.countDown();
                    new CountDownLatch(1).await();
                } catch (InterruptedException _) {
                    // Cut off, as a download's wait for its socket would be.
                }
            });
            holding.await();
            budget.takeForDownload(1 << 30).close();
            assertThat(stalled.join(LONG)).isTrue();
        }
    }

    private static void assertOverloaded(ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        NetworkException.class,
                        refusal -> assertThat(refusal.kind()).isEqualTo(NetworkException.Kind.OVERLOADED));
    }
}
