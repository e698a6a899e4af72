package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WorkersTest {
    @Test
    void workerSurvivesAnErrorAndAnInterruptAndCountsTheError() throws InterruptedException {
        BlockingQueue<String> rounds = new LinkedBlockingQueue<>();
        AtomicInteger started = new AtomicInteger();
        Worker worker = new Worker("fragile", Duration.ofMillis(1), () -> {
            switch (started.incrementAndGet()) {
                case 1 -> throw new NoClassDefFoundError("Missing");
                case 2 -> Thread.currentThread().interrupt();
                default -> rounds.add("still running");
            }
        });
        Workers workers = new Workers(List.of(worker), true, new SimpleMeterRegistry());

        workers.start();
        String seen = next(rounds);
        workers.stop();

        assertThat(seen).isEqualTo("still running");
        assertThat(workers.status("fragile").failures()).isOne();
    }

    private static String next(BlockingQueue<String> rounds) throws InterruptedException {
        return rounds.poll(1, TimeUnit.MINUTES);
    }
}
