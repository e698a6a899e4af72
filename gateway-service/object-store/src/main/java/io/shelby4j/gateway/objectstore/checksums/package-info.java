/** The checksums that S3 clients send and ask for. */
@NullMarked
package io.shelby4j.gateway.objectstore.checksums;

import org.jspecify.annotations.NullMarked;
