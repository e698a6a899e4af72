/**
 * Both ends of a payment channel, which works in the same way from a user to a gateway as from a gateway to a provider.
 * A {@link Payer} pays and {@link IncomingChannels} charges. Each request carries a {@link Payment}, and each refusal a
 * {@link PaymentDemand}.
 *
 * <p>The package uses Reactor. Only {@link OutgoingChannel#buy}, {@link IncomingChannels#flush} and {@link
 * IncomingChannels#close} block, for callers that are sequential.
 */
@NullMarked
package io.shelby4j.payments;

import org.jspecify.annotations.NullMarked;
