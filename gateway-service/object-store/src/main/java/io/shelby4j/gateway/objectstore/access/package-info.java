/** Who may do what: bucket policies, ACLs, object ownership and the public access block. */
@NullMarked
package io.shelby4j.gateway.objectstore.access;

import org.jspecify.annotations.NullMarked;
