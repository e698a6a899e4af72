/** The gateway's users, their quotas and their access keys. */
@NullMarked
package io.shelby4j.gateway.objectstore.identity;

import org.jspecify.annotations.NullMarked;
