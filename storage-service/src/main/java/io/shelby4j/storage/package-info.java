/** The storage service: hosts providers, each with its own key and volume, behind one HTTP server. */
@NullMarked
package io.shelby4j.storage;

import org.jspecify.annotations.NullMarked;
