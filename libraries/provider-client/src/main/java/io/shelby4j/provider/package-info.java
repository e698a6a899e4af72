/**
 * The HTTP API of a storage provider: its messages, and clients that treat every answer as untrusted. The clients use
 * Reactor. Only {@link ProviderClient#buy} blocks, because {@code OutgoingChannel.buy} does.
 */
@NullMarked
package io.shelby4j.provider;

import org.jspecify.annotations.NullMarked;
