/**
 * The rules of audits, as plain functions. The contract computes the same. {@link
 * io.shelby4j.protocol.audit.Challenges} explains how they fit together.
 */
@NullMarked
package io.shelby4j.protocol.audit;

import org.jspecify.annotations.NullMarked;
