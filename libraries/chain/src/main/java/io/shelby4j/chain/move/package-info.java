/** Move values as Java records: their BCS and JSON forms, and the calls, views and events that are made of them. */
@NullMarked
package io.shelby4j.chain.move;

import org.jspecify.annotations.NullMarked;
