/** Diagnoses a service's dependencies or a running network, and says what to do. It changes nothing. */
@NullMarked
package io.shelby4j.cli.doctor;

import org.jspecify.annotations.NullMarked;
