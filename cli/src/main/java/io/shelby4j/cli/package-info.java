/** The {@code shelby4j} command: one class for each subcommand. */
@NullMarked
package io.shelby4j.cli;

import org.jspecify.annotations.NullMarked;
