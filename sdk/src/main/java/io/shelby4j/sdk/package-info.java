/** The client for users. Start at {@link io.shelby4j.sdk.Shelby}. */
@NullMarked
package io.shelby4j.sdk;

import org.jspecify.annotations.NullMarked;
