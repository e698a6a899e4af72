package io.shelby4j.gateway.http.apikeys;

import io.shelby4j.protocol.Amount;

/** Money that reads draw on, shared by every replica. */
public interface Credit {
    /** Takes all of the amount, or none. */
    boolean take(Amount amount);

    void giveBack(Amount amount);
}
