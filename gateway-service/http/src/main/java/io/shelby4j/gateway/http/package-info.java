/**
 * What the gateway's three APIs share at the edge: the server, the handler that gives each request a virtual thread, and
 * the parts of HTTP that more than one of them needs.
 */
@NullMarked
package io.shelby4j.gateway.http;

import org.jspecify.annotations.NullMarked;
