/** S3 as it travels over HTTP: requests, responses, XML, dates and the table of errors. */
@NullMarked
package io.shelby4j.gateway.s3.wire;

import org.jspecify.annotations.NullMarked;
