package io.shelby4j.cli;

import io.shelby4j.sdk.Progress;
import java.io.Console;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One line on standard error, redrawn in place and wiped at the end. It shows only on a terminal. */
final class ProgressBar implements Progress, AutoCloseable {
    private static final int WIDTH = 24;
    private static final long REDRAW_NANOS = Duration.ofMillis(100).toNanos();
    private static final String WIPE = "\r\033[K";

    private final boolean visible =
            Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
    private @Nullable Stage stage;
    private long stageBeganNanos;
    private long stageBeganBytes;
    private long drawnNanos;

    @Override
    public void update(Stage current, long doneBytes, long totalBytes) {
        long now = System.nanoTime();
        if (current != stage) {
            stage = current;
            stageBeganNanos = now;
            stageBeganBytes = doneBytes;
        } else if (now - drawnNanos < REDRAW_NANOS) {
            return;
        }
        drawnNanos = now;
        double share = Math.min(1, (double) doneBytes / Math.max(1, totalBytes));
        long perSecond = (long) ((doneBytes - stageBeganBytes) * 1e9 / Math.max(1, now - stageBeganNanos));
        draw(("%-9s [%-" + WIDTH + "s] %3d%% of %s, %s/s")
                .formatted(
                        current.name().toLowerCase(Locale.ROOT),
                        "=".repeat((int) (share * WIDTH)),
                        (int) (share * 100),
                        Units.size(totalBytes),
                        Units.size(perSecond)));
    }

    @Override
    public void close() {
        draw("");
    }

    private void draw(String line) {
        if (visible) {
            System.err.print(WIPE + line);
            System.err.flush();
        }
    }
}
