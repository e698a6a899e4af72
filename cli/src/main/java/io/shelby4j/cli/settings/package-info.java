/** Settings as people write them: gathered from files, options and the environment, checked, and given their names. */
@NullMarked
package io.shelby4j.cli.settings;

import org.jspecify.annotations.NullMarked;
