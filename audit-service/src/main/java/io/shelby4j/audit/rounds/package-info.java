/**
 * This operator's part in audits. It answers challenges, verifies other providers' answers, posts scoreboards, and
 * advances epochs. {@link io.shelby4j.protocol.audit.Challenges} explains how audits work.
 */
@NullMarked
package io.shelby4j.audit.rounds;

import org.jspecify.annotations.NullMarked;
