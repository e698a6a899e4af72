/** Paying for reads through a channel, the same from user to gateway as from gateway to provider. A {@link Payer} buys and a {@link IncomingChannels} sells; a {@link Payment} rides on each request, and a {@link PaymentDemand} on each refusal. */
@NullMarked
package io.shelby4j.payments;

import org.jspecify.annotations.NullMarked;
