/** The gateway: its settings, and how its parts are put together. */
@NullMarked
package io.shelby4j.gateway;

import org.jspecify.annotations.NullMarked;
