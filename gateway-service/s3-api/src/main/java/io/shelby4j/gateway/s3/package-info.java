/** The S3 operations, one class for each family. {@link io.shelby4j.gateway.s3.Routes} lists them all. */
@NullMarked
package io.shelby4j.gateway.s3;

import org.jspecify.annotations.NullMarked;
