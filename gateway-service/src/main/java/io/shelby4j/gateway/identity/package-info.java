/** The gateway's users, their quotas and their access keys. */
@NullMarked
package io.shelby4j.gateway.identity;

import org.jspecify.annotations.NullMarked;
