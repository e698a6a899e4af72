/** S3 as it travels over HTTP: requests, XML responses, checksum headers and the errors that only S3 gives. */
@NullMarked
package io.shelby4j.gateway.s3.wire;

import org.jspecify.annotations.NullMarked;
