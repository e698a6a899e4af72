/** What a network would do, worked out without one: the paper's formulas, and a simulation of the audit rules. */
@NullMarked
package io.shelby4j.cli.planning;

import org.jspecify.annotations.NullMarked;
