package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;

/** How a provider joins and leaves. */
@MoveModule
public interface Membership {
    record RegisterProvider(Bytes publicKey, String url, String failureDomain, long capacity) implements Call {}

    record UpdateProvider(String url, long capacity) implements Call {}

    /** Tells auditors where to fetch the provider's answers. */
    record SetAuditUrl(String url) implements Call {}

    /** Tops the stake up to the amount that the network requires, which reinstates an ejected provider. */
    record Restake() implements Call {}

    /** Starts leaving the network. The provider's groups accept no new blobs until its slots are handed over. */
    record RetireProvider() implements Call {}

    /** Removes a retired or ejected provider that has no slot, seat or duty, and returns its stake. */
    record WithdrawStake() implements Call {}
}
