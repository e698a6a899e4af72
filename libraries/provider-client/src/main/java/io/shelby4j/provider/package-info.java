/** The HTTP API of a storage provider: its messages, and a client that believes nothing it is told. */
@NullMarked
package io.shelby4j.provider;

import org.jspecify.annotations.NullMarked;
