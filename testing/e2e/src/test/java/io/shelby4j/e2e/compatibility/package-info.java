/** Checks that this build opens what each release stored, and offers every API that each release offered. */
@NullMarked
package io.shelby4j.e2e.compatibility;

import org.jspecify.annotations.NullMarked;
