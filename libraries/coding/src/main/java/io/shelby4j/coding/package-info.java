/** The Clay erasure code over GF(2^8), and Merkle commitments. No I/O and no dependencies. */
@NullMarked
package io.shelby4j.coding;

import org.jspecify.annotations.NullMarked;
