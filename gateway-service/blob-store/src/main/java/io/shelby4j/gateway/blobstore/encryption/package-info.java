/** Anyone who pays can read a blob, so all that the gateway stores is encrypted first. The keys and formats are here. */
@NullMarked
package io.shelby4j.gateway.blobstore.encryption;

import org.jspecify.annotations.NullMarked;
