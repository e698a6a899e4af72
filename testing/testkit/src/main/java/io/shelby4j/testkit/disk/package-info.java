/** A file system that simulates power cuts and disk failures on top of real files. */
@NullMarked
package io.shelby4j.testkit.disk;

import org.jspecify.annotations.NullMarked;
