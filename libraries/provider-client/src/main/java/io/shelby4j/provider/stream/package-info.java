/**
 * A long-lived connection to a provider that carries many reads and appends at once. It costs far less for each call
 * than an HTTP exchange does. {@code docs/internals/provider-stream.md} specifies it.
 */
@NullMarked
package io.shelby4j.provider.stream;

import org.jspecify.annotations.NullMarked;
