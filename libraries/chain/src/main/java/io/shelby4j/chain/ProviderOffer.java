package io.shelby4j.chain;

import java.net.URI;

/**
 * What a provider offers the network.
 *
 * @param failureDomain a name shared by providers that are likely to fail together, such as those in one data centre;
 *     it cannot change after registration
 */
public record ProviderOffer(URI url, String failureDomain, long capacityBytes) {}
