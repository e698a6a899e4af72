package io.shelby4j.testkit;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.LoggerFactory;

/** Collects what the classes of one package log, from any thread, until it is closed. */
public final class CapturedLog implements AutoCloseable {
    private final List<String> messages = new CopyOnWriteArrayList<>();
    private final Logger logger;
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            messages.add(event.getFormattedMessage());
        }
    };

    public CapturedLog(String packageName) {
        logger = (Logger) LoggerFactory.getLogger(packageName);
        appender.start();
        logger.addAppender(appender);
    }

    /** Returns the messages that mention the subject. Services of earlier tests may still be logging about others. */
    public List<String> messagesAbout(Object subject) {
        return messages.stream()
                .filter(message -> message.contains(subject.toString()))
                .toList();
    }

    @Override
    public void close() {
        logger.detachAppender(appender);
    }
}
