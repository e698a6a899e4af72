package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;

/** A fungible asset, named by the address of its metadata object. */
public record Asset(Address address) {
    public static final String METADATA = "0x1::fungible_asset::Metadata";
    /** APT, in which gas is paid. */
    public static final Asset GAS = new Asset(Address.of("0xa"));
}
