package io.shelby4j.gateway.objectstore.namespace;

import java.time.Instant;

/**
 * A version cannot be deleted before {@code until}. In governance mode, a caller with the right permission can bypass
 * that.
 */
public record Retention(Mode mode, Instant until) {
    public enum Mode {
        GOVERNANCE,
        COMPLIANCE
    }

    public boolean binds(Instant now, boolean bypassGovernance) {
        return until.isAfter(now) && !(mode == Mode.GOVERNANCE && bypassGovernance);
    }
}
