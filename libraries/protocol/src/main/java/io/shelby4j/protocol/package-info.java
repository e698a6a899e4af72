/** The words and rules that every part of the network shares. No Spring and no I/O. */
@NullMarked
package io.shelby4j.protocol;

import org.jspecify.annotations.NullMarked;
