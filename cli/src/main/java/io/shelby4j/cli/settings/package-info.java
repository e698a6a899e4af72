/** Reads settings from files, options and the environment, validates them, and gives them their canonical names. */
@NullMarked
package io.shelby4j.cli.settings;

import org.jspecify.annotations.NullMarked;
