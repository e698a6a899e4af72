/**
 * The audit service. Each operator runs one beside its providers. It answers their challenges, audits other providers,
 * and repairs the chunks that its own have lost. The code is sequential and runs on virtual threads.
 */
@NullMarked
package io.shelby4j.audit;

import org.jspecify.annotations.NullMarked;
