/** The native API: the routes of the paper's RPC node, which the official SDK and ours both speak. */
@NullMarked
package io.shelby4j.gateway.nativeapi;

import org.jspecify.annotations.NullMarked;
