package io.shelby4j.chain;

import java.net.URI;

/**
 * What a provider offers the network.
 *
 * @param failureDomain names what it shares a fate with, such as its data centre; fixed once registered
 */
public record ProviderOffer(URI url, String failureDomain, long capacityBytes) {}
