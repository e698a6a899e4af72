package io.shelby4j.sdk;

import io.shelby4j.protocol.Encoding;
import java.time.Duration;

/**
 * How a blob is stored.
 *
 * @param keep how long it is paid for
 * @param encoding compact costs less for small blobs, but the official SDK cannot read it
 * @param replace whether a different blob of the same name is deleted first; if the upload then fails, both are lost
 */
public record PutOptions(Duration keep, Encoding encoding, boolean replace, Progress progress) {
    public static final PutOptions DEFAULT =
            new PutOptions(Duration.ofDays(30), Encoding.STANDARD, false, Progress.NONE);

    public PutOptions {
        if (keep.compareTo(Duration.ofMinutes(1)) < 0 || keep.toDays() > 3650) {
            throw new IllegalArgumentException("a blob is paid for between a minute and 3,650 days at a time");
        }
    }

    public PutOptions keepFor(Duration duration) {
        return new PutOptions(duration, encoding, replace, progress);
    }

    public PutOptions compact() {
        return new PutOptions(keep, Encoding.COMPACT, replace, progress);
    }

    public PutOptions replacing() {
        return new PutOptions(keep, encoding, true, progress);
    }

    public PutOptions reportingTo(Progress listener) {
        return new PutOptions(keep, encoding, replace, listener);
    }
}
