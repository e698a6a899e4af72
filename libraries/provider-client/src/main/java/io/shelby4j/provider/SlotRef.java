package io.shelby4j.provider;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.Slot;

/** One slot of one blob, at the provider that holds it. */
public record SlotRef(Address provider, BlobId blob, Slot slot) {
    public static final String PROVIDER_ROUTE = "/v1/providers/{provider}";
    public static final String ROUTE = PROVIDER_ROUTE + "/blobs/{blob}/slots/{slot}";

    String path() {
        return "/v1/providers/" + provider + "/blobs/" + blob + "/slots/" + slot;
    }
}
