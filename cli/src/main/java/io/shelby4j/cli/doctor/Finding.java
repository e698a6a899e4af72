package io.shelby4j.cli.doctor;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** @param advice what to do; absent when all is well */
public record Finding(
        Level level, String subject, String text, @Nullable String advice) {
    public enum Level {
        OK,
        WARNING,
        PROBLEM;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public boolean isProblem() {
        return level == Level.PROBLEM;
    }
}
