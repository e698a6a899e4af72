package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

class ThrottledLogTest {
    private final Logger logger = (Logger) LoggerFactory.getLogger(ThrottledLogTest.class);
    private final ListAppender<ILoggingEvent> lines = new ListAppender<>();
    private final Queue<Runnable> timers = new ArrayDeque<>();
    private final ThrottledLog log = new ThrottledLog(logger, Level.WARN, timers::add);

    @BeforeEach
    void listen() {
        lines.start();
        logger.addAppender(lines);
    }

    @AfterEach
    void stopListening() {
        logger.detachAppender(lines);
    }

    @Test
    void theFirstEventIsLoggedAtOnceAndTheRestAreSummarisedEachMinute() {
        IntStream.rangeClosed(1, 100).forEach(number -> log.log("Failure {}", number));
        assertThat(messages()).containsExactly("Failure 1");

        passOneMinute();
        log.log("Failure {}", 101);
        log.log("Failure {}", 102);
        passOneMinute();

        assertThat(messages())
                .containsExactly(
                        "Failure 1",
                        "Failure 100 (the latest of 99 such messages in the last minute)",
                        "Failure 102 (the latest of 2 such messages in the last minute)");
    }

    @Test
    void afterAQuietMinuteTheNextEventIsLoggedAtOnce() {
        log.log("Failure {}", 1);
        passOneMinute();
        assertThat(timers).isEmpty();

        log.log("Failure {}", 2);

        assertThat(messages()).containsExactly("Failure 1", "Failure 2");
    }

    private void passOneMinute() {
        assertThat(timers).hasSize(1);
        timers.remove().run();
    }

    private List<String> messages() {
        return lines.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
    }
}
