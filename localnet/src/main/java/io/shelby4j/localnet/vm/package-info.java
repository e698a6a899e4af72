/**
 * The runtime that Move gives a module, for rules written in Java: tables, a signer, a clock, events, aborts and
 * assets.
 */
@NullMarked
package io.shelby4j.localnet.vm;

import org.jspecify.annotations.NullMarked;
