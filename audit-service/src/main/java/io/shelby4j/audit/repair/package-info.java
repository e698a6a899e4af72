/** Rebuilds the chunks that this operator's providers lack, from other providers. */
@NullMarked
package io.shelby4j.audit.repair;

import org.jspecify.annotations.NullMarked;
