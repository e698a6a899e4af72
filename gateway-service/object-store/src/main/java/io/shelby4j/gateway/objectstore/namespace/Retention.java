package io.shelby4j.gateway.objectstore.namespace;

import java.time.Instant;

/** A version cannot be deleted before {@code until}; in governance mode, those allowed to may bypass that. */
public record Retention(Mode mode, Instant until) {
    public enum Mode {
        GOVERNANCE,
        COMPLIANCE
    }

    public boolean binds(Instant now, boolean bypassGovernance) {
        return until.isAfter(now) && !(mode == Mode.GOVERNANCE && bypassGovernance);
    }
}
