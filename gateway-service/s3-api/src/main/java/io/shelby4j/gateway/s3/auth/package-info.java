/** Who sent a request, and whether its body is the one they signed: SigV4, SigV2, aws-chunked and POST forms. */
@NullMarked
package io.shelby4j.gateway.s3.auth;

import org.jspecify.annotations.NullMarked;
