/** The fixtures that the tests of several modules share. */
@NullMarked
package io.shelby4j.testkit;

import org.jspecify.annotations.NullMarked;
