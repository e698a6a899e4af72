/** What the gateway's public ports have in common. */
@NullMarked
package io.shelby4j.gateway.http;

import org.jspecify.annotations.NullMarked;
