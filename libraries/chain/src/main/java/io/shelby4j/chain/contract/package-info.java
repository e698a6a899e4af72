/** The Move modules as Java records: one binding a module, with the names, types and order of its source. */
@NullMarked
package io.shelby4j.chain.contract;

import org.jspecify.annotations.NullMarked;
