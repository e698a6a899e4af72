/** A bucket's lifecycle rules, and the worker that applies them. */
@NullMarked
package io.shelby4j.gateway.objectstore.lifecycle;

import org.jspecify.annotations.NullMarked;
