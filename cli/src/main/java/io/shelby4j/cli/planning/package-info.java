/** Predicts a network's behaviour without running one, by the paper's formulas and by simulating the audit rules. */
@NullMarked
package io.shelby4j.cli.planning;

import org.jspecify.annotations.NullMarked;
