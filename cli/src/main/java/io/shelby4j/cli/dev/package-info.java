/** A whole network on one machine. {@code shelby4j dev} and the end-to-end tests both start it here. */
@NullMarked
package io.shelby4j.cli.dev;

import org.jspecify.annotations.NullMarked;
