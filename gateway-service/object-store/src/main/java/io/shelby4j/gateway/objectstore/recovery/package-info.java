/** The object store's part in recovering a lost database from the recovery log. */
@NullMarked
package io.shelby4j.gateway.objectstore.recovery;

import org.jspecify.annotations.NullMarked;
