/** The value types and rules that every part of the network shares. They use neither Spring nor I/O. */
@NullMarked
package io.shelby4j.protocol;

import org.jspecify.annotations.NullMarked;
