package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;

/** How a provider joins and leaves. */
@MoveModule
public interface Membership {
    record RegisterProvider(Bytes publicKey, String url, String failureDomain, long capacity) implements Call {}

    record UpdateProvider(String url, long capacity) implements Call {}

    /** Closes the provider's groups to new blobs. */
    record RetireProvider() implements Call {}

    /** Removes a retired provider that holds no slot, and returns its stake. */
    record WithdrawStake() implements Call {}
}
