/**
 * The payment channel service. It funds the channels through which an operator pays, stores the vouchers of the
 * channels that pay the operator, and settles both kinds on the chain.
 */
@NullMarked
package io.shelby4j.channels;

import org.jspecify.annotations.NullMarked;
