/** The audit service: one for each operator, beside its providers. It answers for them, and keeps them whole. */
@NullMarked
package io.shelby4j.audit;

import org.jspecify.annotations.NullMarked;
