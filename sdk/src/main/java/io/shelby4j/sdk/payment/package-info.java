/** Paying for reads through a channel, the same from user to gateway as from gateway to provider. A {@link Payer} buys and a {@link Till} sells; a {@link Payment} rides on each request, and a {@link Demand} on each refusal. */
@NullMarked
package io.shelby4j.sdk.payment;

import org.jspecify.annotations.NullMarked;
