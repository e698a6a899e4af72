/** What the gateway's public ports have in common. */
@NullMarked
package io.shelby4j.gateway.edge;

import org.jspecify.annotations.NullMarked;
