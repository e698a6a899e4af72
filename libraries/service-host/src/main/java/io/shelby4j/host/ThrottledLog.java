package io.shelby4j.host;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.event.Level;
import org.slf4j.helpers.MessageFormatter;

/**
 * Logs an event that may repeat for every request, blob or round, such as a failure of one disk. The first occurrence is
 * logged at once. Further ones are counted, and summarised in one line a minute. After a minute without any, the next is
 * again logged at once.
 *
 * <p>Use one instance for each kind of event and each subject, so that one failing disk does not hide another.
 */
public final class ThrottledLog {
    private final Logger log;
    private final Level level;
    private final Executor afterOneMinute;

    // These are guarded by this object's monitor.
    private boolean throttling;
    private long suppressed;
    private String latest = "";

    public ThrottledLog(Logger log, Level level) {
        this(log, level, CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES, Thread::startVirtualThread));
    }

    ThrottledLog(Logger log, Level level, Executor afterOneMinute) {
        this.log = log;
        this.level = level;
        this.afterOneMinute = afterOneMinute;
    }

    /** @param format a message with SLF4J's <code>{}</code> placeholders */
    public synchronized void log(String format, @Nullable Object... arguments) {
        latest = MessageFormatter.basicArrayFormat(format, arguments);
        if (throttling) {
            suppressed++;
            return;
        }
        throttling = true;
        log.atLevel(level).log("{}", latest);
        afterOneMinute.execute(this::summarise);
    }

    private synchronized void summarise() {
        if (suppressed == 0) {
            throttling = false;
            return;
        }
        log.atLevel(level).log("{} (the latest of {} such messages in the last minute)", latest, suppressed);
        suppressed = 0;
        afterOneMinute.execute(this::summarise);
    }
}
