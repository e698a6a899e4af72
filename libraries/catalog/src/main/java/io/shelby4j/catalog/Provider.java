package io.shelby4j.catalog;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.net.URI;

/** A storage provider as the chain describes it. */
public record Provider(
        Address address,
        PublicKey publicKey,
        URI url,
        String failureDomain,
        long capacityBytes,
        Amount stake,
        State state) {

    public enum State {
        ACTIVE,
        /** The provider is retiring. It gets no new blobs, and keeps its slots until they are handed over. */
        LEAVING,
        /** Like {@link #LEAVING}, but the provider is neither audited nor paid. */
        EJECTED,
        LEFT
    }
}
