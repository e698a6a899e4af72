/**
 * This operator's part in audits: it answers challenges, checks its peers', reports, and keeps epochs moving. {@link
 * io.shelby4j.protocol.audit.Challenges} explains how audits work.
 */
@NullMarked
package io.shelby4j.audit.rounds;

import org.jspecify.annotations.NullMarked;
