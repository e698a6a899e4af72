/**
 * The Move modules as Java records. Each module has one binding, with the same names, types and field order as its
 * source.
 */
@NullMarked
package io.shelby4j.chain.contract;

import org.jspecify.annotations.NullMarked;
